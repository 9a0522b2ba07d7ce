"""The uncertain inputs, each with its plausible range and the reason for it."""

from dataclasses import dataclass

from icemill.cases.inputs import KEY, Inputs
from icemill.models.constants import DEGREE, KNOT
from icemill.models.milling import KEEL_FACTOR_RANGE, SHEET_FACTOR_RANGE

_PUBLISHED = "Published by Andryushin et al. (2022)."


@dataclass(frozen=True, eq=False)
class Uncertain:
    """A key, the values to try for it in SI, and why those.

    The values of a `relative` one are factors on the case's own. One that is a `fact` of the ship is uncertain only
    while the case leaves it to its default.
    """

    key: object
    values: tuple[float, ...]
    why: str
    relative: bool = False
    fact: bool = False

    def bears_on(self, inputs: Inputs) -> bool:
        """Whether a study has read the key, and it is uncertain in this case."""
        return str(self.key) in (inputs.defaults if self.fact else inputs.used)

    def around(self, value: float) -> tuple[float, ...]:
        """The values to try, rising. The range is stretched to hold the case's own."""
        first, *between, last = (float(f"{one * value:.12g}") if self.relative else one for one in self.values)
        return min(first, value), *between, max(last, value)


def _ours(reason: str) -> str:
    return f"Our choice: {reason}."


UNCERTAIN = (
    Uncertain(KEY.transit.impact_case, (1, 2, 3, 4), "The two of the rules' four cases that lie furthest apart."),
    Uncertain(KEY.ice.strength, (0.8, 1.2), _ours("±20 %, as the default is fitted to one pod"), relative=True),
    Uncertain(KEY.transit.flushing, (0.125, 0.5), _ours("half to twice a figure that no trial has checked")),
    Uncertain(KEY.transit.keel_factor, (0.5, 2.0), _ours("half to twice; the keel models differ more"), relative=True),
    Uncertain(KEY.ice.build_up_time, (0.1, 2.0), _ours("from one blade's impact to a few turns; none is published")),
    Uncertain(KEY.ice.keel_milling, (0.5, 1.0), _ours("from half of the greatest torque to all of it")),
    Uncertain(KEY.ice.sheet_milling, (0.0, 0.25), _ours("ships' speeds rule out full milling, but not a share of it")),
    Uncertain(KEY.ice.feed_speed, (1.0 * KNOT, 4.0 * KNOT), _ours("half to twice the default; none is published")),
    Uncertain(KEY.ice.keel_contact_factor, KEEL_FACTOR_RANGE, _PUBLISHED),
    Uncertain(KEY.ice.sheet_contact_factor, SHEET_FACTOR_RANGE, _PUBLISHED),
    Uncertain(KEY.transit.channel_factor, (0.05, 0.3), _ours("from a clear channel to one that is full of brash")),
    Uncertain(KEY.drive.reversal_time, (10.0, 40.0), _ours("half to twice the default"), fact=True),
    Uncertain(KEY.propeller.least_angle_of_attack, (4 * DEGREE, 12 * DEGREE), _ours("±4° on the default"), fact=True),
    Uncertain(KEY.propeller.pitch_rate, (0.025, 0.1), _ours("half to twice the default"), fact=True),
    Uncertain(KEY.drive.response_time, (0.02, 0.5), _ours("from a fast converter to a slow one"), fact=True),
    Uncertain(KEY.propeller.archer_number, (25.0, 35.0), _ours("the range that is usual in torsional calculations")),
    Uncertain(KEY.ship.waterline_angle, (20 * DEGREE, 50 * DEGREE), _ours("from a fine end to a full one"), fact=True),
    Uncertain(KEY.ship.thrust_deduction, (0.0, 0.15), _ours("from none to that of a full stern"), fact=True),
    Uncertain(KEY.ship.wake_fraction, (0.0, 0.25), _ours("from a leading propeller to one behind a hull"), fact=True),
    Uncertain(KEY.ship.added_mass, (0.05, 0.2), _ours("half to twice the default"), fact=True),
)
"""Those that usually matter most come first, as the last are the ones left out when runs are long."""
