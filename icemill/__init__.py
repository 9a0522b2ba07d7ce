"""Ship propulsion in ice. Each study is one function that takes a case and returns a typed result, in SI units.

>>> import icemill
>>> result = icemill.simulate_transit(icemill.load_case("icebreaker"))
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from icemill.errors import CaseError, ComputationError, IcemillError, InputError
from icemill.version import __version__

if TYPE_CHECKING:
    from icemill.cases.examples import copy_example as copy_example
    from icemill.cases.examples import list_examples as list_examples
    from icemill.cases.load import load_case as load_case
    from icemill.cases.schema.case import Case as Case
    from icemill.plots.catalogue import draw_figures as draw_figures
    from icemill.plots.style import save_figure as save_figure
    from icemill.report.writing import write_report as write_report
    from icemill.results.approval import ApprovalResult as ApprovalResult
    from icemill.results.base import Result as Result
    from icemill.results.blade import BladeResult as BladeResult
    from icemill.results.checks import ChecksResult as ChecksResult
    from icemill.results.loads import LoadsResult as LoadsResult
    from icemill.results.modes import ModesResult as ModesResult
    from icemill.results.sizing import SizingResult as SizingResult
    from icemill.results.spectrum import SpectrumResult as SpectrumResult
    from icemill.results.storage import load_result as load_result
    from icemill.results.sweep import SweepResult as SweepResult
    from icemill.results.torsion import TorsionResult as TorsionResult
    from icemill.results.transit import TransitResult as TransitResult
    from icemill.results.verification import VerificationResult as VerificationResult
    from icemill.studies.blade import analyse_blade as analyse_blade
    from icemill.studies.checks import check_components as check_components
    from icemill.studies.loads import design_loads as design_loads
    from icemill.studies.modes import find_modes as find_modes
    from icemill.studies.sizing import size_motor as size_motor
    from icemill.studies.spectrum import lifetime_spectrum as lifetime_spectrum
    from icemill.studies.sweep import rerun_row as rerun_row
    from icemill.studies.sweep import run_sweep as run_sweep
    from icemill.studies.torsion import analyse_torsion as analyse_torsion
    from icemill.studies.transit import simulate_transit as simulate_transit
    from icemill.studies.verification import verify as verify

# Each is imported on first use, so that starting the command line loads no numerical library.
_HOMES = {
    "ApprovalResult": "results.approval",
    "BladeResult": "results.blade",
    "Case": "cases.schema.case",
    "ChecksResult": "results.checks",
    "LoadsResult": "results.loads",
    "ModesResult": "results.modes",
    "Result": "results.base",
    "SizingResult": "results.sizing",
    "SpectrumResult": "results.spectrum",
    "SweepResult": "results.sweep",
    "TorsionResult": "results.torsion",
    "TransitResult": "results.transit",
    "VerificationResult": "results.verification",
    "analyse_blade": "studies.blade",
    "analyse_torsion": "studies.torsion",
    "check_components": "studies.checks",
    "copy_example": "cases.examples",
    "design_loads": "studies.loads",
    "draw_figures": "plots.catalogue",
    "find_modes": "studies.modes",
    "lifetime_spectrum": "studies.spectrum",
    "list_examples": "cases.examples",
    "load_case": "cases.load",
    "load_result": "results.storage",
    "rerun_row": "studies.sweep",
    "run_sweep": "studies.sweep",
    "save_figure": "plots.style",
    "simulate_transit": "studies.transit",
    "size_motor": "studies.sizing",
    "verify": "studies.verification",
    "write_report": "report.writing",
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
