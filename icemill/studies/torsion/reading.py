"""Everything that the milling sequences take from a case."""

from dataclasses import dataclass

from icemill.cases.assembly.bollard import bollard_keys, read_at_bollard
from icemill.cases.assembly.rules import ice_torque_keys, read_ice_class, read_max_ice_torque
from icemill.cases.assembly.vibration import read_speed_range
from icemill.cases.inputs import Inputs
from icemill.cases.schema.messages import nearest
from icemill.dynamics.propulsion import Propulsion
from icemill.models.impacts import RULE_BLADE_COUNTS
from icemill.studies.torsion.matrix import Entry, build_matrix

GOVERNING = "governing"
# N_Q = 2 H_ice, in revolutions for H_ice in metres.
_REVOLUTIONS_PER_METRE = 2.0


@dataclass(frozen=True, eq=False)
class Matrix:
    """The plant and its runs. `lowest_speed` is that of an engine's operating range, and 0 with no engine."""

    propulsion: Propulsion
    ice_class: str
    q_max: float
    revolutions: float
    lowest_speed: float
    tolerance: float
    entries: list[Entry]
    cross_checks: list[str]


def torsion_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `gather_torsion` needs."""
    line = (key for key in bollard_keys(inputs) if key != "transit.inertia")
    return (*ice_torque_keys(inputs), "propeller.nominal_speed", *line, "shaftline.mass", "shaftline.spring")


def read_matrix(inputs: Inputs) -> Matrix:
    """The matrix, with nothing solved yet. Raises `CaseError` for bad input."""
    propulsion = _read_plant(inputs)
    ice_class, q_max = read_ice_class(inputs), read_max_ice_torque(inputs).value
    lowest_speed = read_speed_range(inputs)[0] if any(drive.firing for drive in propulsion.drives) else 0.0
    entries = build_matrix(inputs, propulsion, q_max, lowest_speed)
    return Matrix(
        propulsion=propulsion,
        ice_class=ice_class.name,
        q_max=q_max,
        revolutions=_REVOLUTIONS_PER_METRE * ice_class.ice_thickness,
        lowest_speed=lowest_speed,
        tolerance=inputs.number("torsion.tolerance"),
        entries=entries,
        cross_checks=_read_cross_checks(inputs, entries),
    )


def _read_plant(inputs: Inputs) -> Propulsion:
    inputs.require(*torsion_keys(inputs))
    if (blades := inputs.integer("propeller.blades")) not in RULE_BLADE_COUNTS:
        raise inputs.fault(
            "propeller.blades",
            f"found {blades}, but the rules give the ice milling sequence for 3 to 6 blades only. Agree an excitation "
            "with the class society; `icemill modes` works for any number of blades.",
        )
    propulsion = read_at_bollard(inputs)
    if not propulsion.line.stiffness.any():
        raise inputs.fault("shaftline.spring", "none has a stiffness, so nothing twists; give at least one shaft")
    return propulsion


def _read_cross_checks(inputs: Inputs, entries: list[Entry]) -> list[str]:
    known = [GOVERNING, *(entry.key for entry in entries)]
    keys = ["".join(key.lower().split()) for key in inputs.value("torsion.cross_check")]
    for key in keys:
        if key not in known:
            hint = f' Did you mean "{match}"?' if (match := nearest(key, known)) else ""
            message = f'found "{key}", which is not a run of this case.{hint} Choose from {", ".join(known)}.'
            raise inputs.fault("torsion.cross_check", message)
    return list(dict.fromkeys(keys))
