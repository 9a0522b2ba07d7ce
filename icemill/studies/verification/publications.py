"""Published figures. We have them as transcriptions, and have not checked those against the originals."""

import csv
import math
from collections.abc import Iterator
from importlib.resources import files

from icemill.cases.assembly.shaftline import read_shaftline
from icemill.cases.inputs import Inputs
from icemill.cases.load import load_case
from icemill.dynamics.structure import modes
from icemill.dynamics.structure.referral import refer
from icemill.models.ship import Hull, level_ice_resistance
from icemill.results.verification import Comparison
from icemill.rules import sample_ships as rule_ships

_UIKKU = Hull(150.0, 21.3, 9.5, math.radians(30.0), entrance_length=39.0, parallel_length=65.0)


def natural_frequencies() -> Iterator[Comparison]:
    turbine, agulhas = (
        modes.natural_frequencies(refer(read_shaftline(Inputs(load_case(name)))))
        for name in ("steam-turbine", "agulhas")
    )
    for index, cycles_a_minute in enumerate((177.7, 220.2, 1282.6)):
        source = 1e-3, "publication", "Gunter and Chen (2001), Example 8.1"
        yield Comparison(
            f"Geared steam turbine: mode {index + 1}", cycles_a_minute / 60.0, turbine[index], "Hz", *source
        )
    source = 0.5 / 11.1, "measurement", "10.6 to 11.6 Hz on board, in B. Nickerson's thesis (Stellenbosch University)"
    yield Comparison("S.A. Agulhas II: mode 1", 11.1, agulhas[0], "Hz", *source)


def sample_ships() -> Iterator[Comparison]:
    for ship in rule_ships.sample_ships():
        source = 1e-3, "publication", "Finnish-Swedish Ice Class Rules (2021), Appendix I"
        yield Comparison(
            f"Sample ship {ship.number}: minimum power", ship.published_power, ship.computed_power(), "W", *source
        )


def level_ice() -> Iterator[Comparison]:
    """Riska's formula for the tanker Uikku, as its authors evaluated it. Their model tests lie well below both."""
    text = (files("icemill.models") / "data" / "uikku_level_ice.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(text.splitlines()):
        thickness, speed = float(row["thickness_m"]), float(row["speed_m_s"])
        name, computed = (
            f"Uikku in {thickness:g} m of ice at {speed:g} m/s",
            level_ice_resistance(_UIKKU, thickness, speed),
        )
        source = 0.03, "publication", "Riska's formula in Hu and Zhou (2015, 2016)"
        yield Comparison(name, 1e3 * float(row["published_riska_kn"]), computed, "N", *source)
