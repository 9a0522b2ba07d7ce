"""What a blade section shows: its profile factor, the strength of its edge, and block impacts."""

from icemill.results.blade import BladeResult, BlockStrike, Criterion
from icemill.views.common import TONES, UTILISATION, calculation
from icemill.views.parts import BREAK, Figure, Parts, Title, only
from icemill.views.tables import CSV, REPORT, SUMMARY, Column, Table, array_columns, csv_table, decimals
from icemill.views.units import show, usual_unit
from icemill.views.words import keys_in_words

_SPEEDS_SHOWN = 4


def _keys(keys: tuple[str, ...]) -> str:
    tables = {key.rpartition(".")[0] for key in keys}
    return f"the keys of [{tables.pop()}]" if len(keys) > 3 and len(tables) == 1 else keys_in_words(keys)


def _unit(check: Criterion) -> str:
    return usual_unit(check.si_unit)


_CHECKS = (
    Column("Check", "name"),
    Column("Source", "clause", outputs=REPORT),
    Column("Value", "value", _unit, show),
    Column("Limit", "limit", _unit, show),
    UTILISATION,
    Column("Status", lambda check: f"not checked: give {_keys(check.needs)}" if check.needs else check.status),
)


def view(result: BladeResult) -> Parts:
    edge = result.edge
    yield Title(result.basis.case_name), only(REPORT, "The ice class does not ask for this study.")
    size = f"{show(result.thickness, 'mm')} thick on a chord of {show(result.chord, 'm')}"
    yield f"{result.section.capitalize()} section, {size}. Peak pressure {show(result.peak_pressure, 'MPa')}."
    yield f"k_profile = {result.k_profile:.3f}. The model ranks edge shapes; it does not predict torque closely."
    yield _resistances(result)
    yield Table("Checks of the section", result.checks, _CHECKS, tone=lambda check: TONES[check.status])
    yield only(REPORT, f"The largest stress in the edge is {show(edge.peak_stress, 'MPa')}.")
    yield f"Under the published pressure curve, the edge's stress would be {show(edge.published_stress.max(), 'MPa')}."
    if edge.thinnest is not None:
        yield f"This shape's edge passes at a section thickness of {show(edge.thinnest, 'mm')} or more."
    yield (calculation(working) for check in result.checks for working in check.workings)
    yield _curves(result), (_impact(part, strike) for part, strike in result.impacts.items()), BREAK
    for part, keys in result.impacts_missing.items():
        yield only(SUMMARY, f"For a block against the {part}, give {_keys(keys)}.")
    yield Figure("pressure", "The section, and the ice's pressure and shear on it")
    yield Figure("edge", "Strength of the leading edge"), Figure("impact", "Force of an ice block")


def _resistances(result: BladeResult) -> Table:
    suction, pressure, published = result.sides["suction"], result.sides["pressure"], result.published_ratios
    resistances = [suction.resistance, pressure.resistance, suction.resistance + pressure.resistance]
    columns = (
        Column("Side", ["suction", "pressure", "both"]),
        Column("Resistance", resistances, "kN/m"),
        Column("Over blunt", [suction.ratio, pressure.ratio, result.k_profile], "", decimals(3)),
        Column("Published sharp over blunt", [published[n] for n in ("suction", "pressure", "total")], "", decimals(2)),
    )
    return Table("The section's resistance to the ice", (), columns)


def _curves(result: BladeResult) -> Parts:
    for name, side in result.sides.items():
        columns = array_columns(side, "place", "x", "pressure", "shear", "published_pressure", place="zeta")
        yield csv_table(f"pressure-{name}", (), columns)
    along_edge = ("x", "thickness", "moment", "stress", "published_stress", "required_thickness", "thinnest_edge")
    columns = array_columns(result.edge, *along_edge, published_stress="stress under published curve")
    yield csv_table("edge", (), columns)


def _impact(part: str, strike: BlockStrike) -> Table:
    columns = (
        Column("Speed", strike.speeds, "kn", csv="speed [m/s]"),
        Column("Force", strike.force, "kN", decimals(0), csv="force [N]"),
        Column("Penetration", strike.penetration, "m", decimals(2), csv="penetration [m]"),
        Column("sharp-edged block", strike.sharp_force, "N", outputs=CSV),
        Column("blunt-edged block", strike.blunt_force, "N", outputs=CSV),
        Column("Rule F_ti", strike.rule_force, "kN", decimals(0), csv="rule F_ti [N]"),
    )
    step = (len(strike.speeds) - 1) // _SPEEDS_SHOWN
    caption, file = f"A block of {show(strike.block_mass, 't')} against the {part}:", f"impact-{part.replace(' ', '-')}"
    shown = range(step, len(strike.speeds), step)
    return Table(caption, (), columns, file=file, outputs=SUMMARY | CSV, titled=True, summary_rows=shown)
