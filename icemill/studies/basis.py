"""What a result rests on, taken from the inputs that its study read."""

from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import flat_values
from icemill.results.base import Basis, Default, Setting


def basis_of(inputs: Inputs) -> Basis:
    """The resolved case and the defaults relied on. Call it once the study has read all that it needs."""
    case = inputs.case
    return Basis(
        case_name=case.title,
        case={dotted: Setting(value, unit) for dotted, value, unit, _ in flat_values(case)},
        case_hash=case.fingerprint(),
        defaults=tuple(Default(key, taken.value, taken.unit, taken.why) for key, taken in inputs.defaults.items()),
    )


def case_of(basis: Basis) -> Case:
    """The case that a result was made from. It needs none of the files that the case named."""
    return Case.from_resolved({dotted: setting.value for dotted, setting in basis.case.items()})
