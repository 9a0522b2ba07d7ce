"""k_profile: a section's resistance in ice, over that of the blunt section with the same chord and thickness."""

from dataclasses import dataclass

from icemill.models.contact.extrusion import Contact, Flow, fit_viscosity, solve_flow, trace
from icemill.models.contact.section import Section, blunt_section

# Sharp over blunt for the paper's own sections (Andryushin et al. 2022).
PUBLISHED_RATIOS = {"suction": 0.78, "pressure": 0.61, "total": 0.76}
# Choice: beyond these, a shape is far from both of those that the calibration rests on.
CALIBRATED_FACTORS = (0.6, 1.3)
FLATTEST_SLOPE_SHARE = 0.5


@dataclass(frozen=True)
class Profile:
    """The flow on both sides of a section and on one side of its blunt twin, with the constant a fitted on the twin."""

    suction: Flow
    pressure: Flow
    blunt: Flow
    viscosity: float

    @property
    def flat_sides(self) -> tuple[str, ...]:
        """The sides so flat somewhere that a/sin β overstates their resistance."""
        flattest = FLATTEST_SLOPE_SHARE * self.blunt.least_slope
        sides = {"suction": self.suction, "pressure": self.pressure}
        return tuple(name for name, flow in sides.items() if flow.least_slope < flattest)

    @property
    def factor(self) -> float:
        """k_profile. It does not depend on the ice's strength, as the fitted a is proportional to p_max."""
        return (self.suction.resistance + self.pressure.resistance) / (2.0 * self.blunt.resistance)


def solve_profile(section: Section, contact: Contact) -> Profile:
    """Solve the extrusion model round a section's edge at zero attack.

    >>> from icemill.models.contact.section import sharp_section
    >>> round(solve_profile(sharp_section(1.7, 0.09), Contact(20e6)).factor, 2)
    0.76
    """
    blunt = trace(blunt_section(section.chord, section.thickness).suction, section.chord, contact, "blunt")
    viscosity = fit_viscosity(blunt, contact)
    return Profile(
        suction=solve_flow(trace(section.suction, section.chord, contact, "suction"), contact, viscosity),
        pressure=solve_flow(trace(section.pressure, section.chord, contact, "pressure"), contact, viscosity),
        blunt=solve_flow(blunt, contact, viscosity),
        viscosity=viscosity,
    )
