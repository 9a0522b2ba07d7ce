"""Ship propulsion in ice. Each study is one function that takes a case and returns a typed result, in SI units.

>>> import icemill
>>> result = icemill.simulate_transit(icemill.load_case("icebreaker"))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from icemill.errors import CaseError, ComputationError, IcemillError, InputError
from icemill.version import __version__

if TYPE_CHECKING:
    from icemill.cases.load import load_case as load_case
    from icemill.cases.schema.case import Case as Case
    from icemill.plots.catalogue import draw_figures as draw_figures
    from icemill.results.base import Result as Result
    from icemill.results.storage import load_result as load_result
    from icemill.results.transit import TransitResult as TransitResult
    from icemill.studies.transit import simulate_transit as simulate_transit

# Each is imported on first use, so that starting the command line loads no numerical library.
_HOMES = {
    "Case": "cases.schema.case",
    "Result": "results.base",
    "TransitResult": "results.transit",
    "draw_figures": "plots.catalogue",
    "load_case": "cases.load",
    "load_result": "results.storage",
    "simulate_transit": "studies.transit",
}

__all__ = ["CaseError", "ComputationError", "IcemillError", "InputError", "__version__"]
__all__ += list(_HOMES)


def __dir__() -> list[str]:
    return sorted(__all__)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'icemill' has no attribute {name!r}")
        return getattr(import_module(f"icemill.{_HOMES[name]}"), name)
