"""Labels that tell overlaid runs apart."""

from collections.abc import Sequence

from icemill.results.base import Basis, Result
from icemill.views.units import show_si

_MOST_KEYS = 2


def run_labels(results: Sequence[Result], sources: Sequence[str] = ()) -> list[str]:
    """One label to a result: the first of these that tells all of them apart.

    The one or two keys in which their cases differ; the cases' names; ``sources``, such as the names of their files;
    the cases' names with numbers.
    """
    names = [result.basis.case_name for result in results]
    numbered = [f"{name} ({index})" for index, name in enumerate(names, 1)]
    candidates = (_differences([result.basis for result in results]), names, list(sources), numbered)
    return next(labels for labels in candidates if len(set(labels)) == len(results))


def _differences(bases: Sequence[Basis]) -> list[str]:
    cases = [_shown_values(basis) for basis in bases]
    given = dict.fromkeys(key for basis in bases for key in basis.case if key != "name")
    keys = [key for key in given if len({case.get(key) for case in cases}) > 1]
    is_table = any(isinstance(basis.case[key].value, tuple) for basis in bases for key in keys if key in basis.case)
    if not 0 < len(keys) <= _MOST_KEYS or is_table:
        return []
    return [", ".join(f"{key} = {case.get(key, 'not set')}" for key in keys) for case in cases]


def _shown_values(basis: Basis) -> dict[str, str]:
    defaults = {default.key: show_si(default.value, default.unit) for default in basis.defaults}
    return defaults | {key: show_si(setting.value, setting.unit) for key, setting in basis.case.items()}
