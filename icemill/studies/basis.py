"""What a result rests on, taken from the inputs that its study read."""

import re
from collections import defaultdict
from collections.abc import Iterator

from icemill.cases.inputs import Assumed, Inputs
from icemill.cases.schema.case import Case
from icemill.cases.schema.keys import flat_values
from icemill.results.base import Basis, Default, Setting

# More entries of one list than this that rely on the same default are listed as one, such as ice.ridge.*.bottom_width.
MOST_LISTED_SINGLY = 3


def basis_of(inputs: Inputs) -> Basis:
    """The resolved case and the defaults relied on. Call it once the study has read all that it needs."""
    case = inputs.case
    return Basis(
        case_name=case.title,
        case={dotted: Setting(value, unit) for dotted, value, unit, _ in flat_values(case)},
        case_hash=case.fingerprint(),
        defaults=tuple(_defaults(inputs)),
    )


def _defaults(inputs: Inputs) -> Iterator[Default]:
    alike: dict[tuple[str, str], list[tuple[str, Assumed]]] = defaultdict(list)
    for key, taken in inputs.defaults.items():
        alike[re.sub(r"\.\d+\.", ".*.", key), repr(taken)].append((key, taken))
    for (pattern, _), entries in alike.items():
        if len(entries) <= MOST_LISTED_SINGLY:
            yield from (Default(key, taken.value, taken.unit, taken.why) for key, taken in entries)
        else:
            taken = entries[0][1]
            why = f"{taken.why}, in the {len(entries)} entries that leave it out".removeprefix(", ")
            yield Default(pattern, taken.value, taken.unit, why)


def case_of(basis: Basis) -> Case:
    """The case that a result was made from. It needs none of the files that the case named."""
    return Case.from_resolved({dotted: setting.value for dotted, setting in basis.case.items()})
