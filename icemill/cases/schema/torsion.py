"""The [torsion] table."""

from icemill.cases.schema.fields import Flag, Fraction, Number, Table, Text, key, subtable
from icemill.cases.schema.vibration import Vibration


class Torsion(Table):
    """Settings of the torsional analysis. None is needed for the rules' full matrix."""

    scan: Flag = key("Whether to seek the worst start between 50 and 105 % of the nominal speed.", True)
    phase_search: Flag | None = key(
        "Whether to seek the worst phase between ice and firing. By default, for an engine with no flexible coupling."
    )
    resonance_margin: Fraction = key("How far above each resonance a run starts.", 0.02, ge=0, le=0.5)
    tolerance: Number = key("Relative error allowed in the peaks.", 0.002, ge=1e-5, le=0.1)
    cross_check: tuple[Text, ...] = key('Runs to repeat with SciPy, such as "bollard/1" or "governing".', ())
    vibration: Vibration = subtable(Vibration)
