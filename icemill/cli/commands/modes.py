"""``icemill modes``: natural frequencies, mode shapes and critical speeds."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from icemill.cli.common import CaseArgument, JsonOption, OutOption, SetOption, run_study
from icemill.cli.text import Table, table
from icemill.views.units import number, show, show_range

if TYPE_CHECKING:
    from icemill.results.modes import Campbell, ModesResult

_MOST_MODES = 10
_MOST_NODES = 3
_MOST_CRITICALS = 20


def command(case: CaseArgument, settings: SetOption = None, out: OutOption = None, as_json: JsonOption = False) -> None:
    """Find the shaftline's natural frequencies and mode shapes.

    Also draws the mass-elastic system, and a Campbell diagram with the blade and engine orders.
    """
    from icemill.studies.modes import find_modes

    run_study("modes", find_modes, summarise, case, settings, out, as_json)


def summarise(result: "ModesResult") -> Iterator[str | Table]:
    """The lowest modes, then the resonances of the main orders."""
    yield result.basis.case_name
    inertia = show(result.total_inertia, "kg·m²")
    yield f"{len(result.masses)} masses, with a total inertia of {inertia} at propeller speed.\n"
    limit = result.resolved_up_to or float("inf")
    shown = [mode for mode in result.modes[:_MOST_MODES] if mode.number == 1 or mode.frequency <= limit]
    rows = (mode.cells(_MOST_NODES) for mode in shown)
    yield table(["Mode", "Hz", "1/min", "Damped [Hz]", "ζ [%]", "Most strained", "Nodes in"], rows)
    if len(shown) < len(result.frequencies):
        yield f"These are the lowest {len(shown)} of {len(result.frequencies)}; frequencies.csv has all of them."
    if result.frequencies[-1] > limit:
        yield f"Above {limit:g} Hz they depend on how the shafts were subdivided."
    yield ""
    if result.campbell is None:
        yield "For a Campbell diagram, give propeller.nominal_speed and propeller.blades."
    else:
        yield from _criticals(result.campbell)


def _criticals(campbell: "Campbell") -> Iterator[str | Table]:
    operating, band = show_range(*campbell.operating_range, "rpm"), show_range(*campbell.band, "rpm")
    yield f"Operating range {operating}; the rules' ±20 % band {band}."
    slowest = min(campbell.operating_range[0], campbell.band[0])
    main = [one for one in campbell.critical_speeds if one.main and one.speed >= slowest]
    if not main:
        yield f"No main order meets a mode from {show_range(slowest, campbell.highest_speed, 'rpm')}."
        return
    # Twin engines have the same critical speeds, which are listed once.
    main = list({(one.speed, one.source == "propeller"): one for one in reversed(main)}.values())[::-1]
    kept = sorted(main, key=lambda one: (one.mode, one.order))[:_MOST_CRITICALS]
    rows = [(number(c.speed, "rpm"), c.mode, f"{c.source} {c.order:g}", c.lies_in) for c in main if c in kept]
    yield table(["Critical speed [rpm]", "Mode", "Order", "Lies in"], rows)
    if len(rows) < len(campbell.critical_speeds):
        yield f"critical-speeds.csv has all {len(campbell.critical_speeds)}, with minor orders and lower speeds."
