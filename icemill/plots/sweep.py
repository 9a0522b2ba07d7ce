"""A sweep's figures: its chances and exceedance curves, what matters most, its grid and its runs."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.legends import legend
from icemill.plots.style import LIMIT, colour, new_figure, new_panels, shorten, styled
from icemill.plots.sweep_runs import OUTCOME_COLOURS, grid_figure, runs_figure
from icemill.results.sweep import TITLES, Estimate, SweepResult
from icemill.views.units import convert, usual_unit

_MOST_INPUTS = 8


@styled
def figures(results: Sequence[SweepResult], labels: Sequence[str]) -> dict[str, Figure]:
    """Several sweeps overlay their outcomes and curves. The other figures are drawn for one sweep alone."""
    drawn = {"outcomes": _outcomes(results, labels), "exceedance": _exceedance(results, labels)}
    if len(results) == 1:
        drawn |= {"influence": _influence(results[0]), "grid": grid_figure(results[0]), "runs": runs_figure(results[0])}
    return {name: figure for name, figure in drawn.items() if figure is not None}


def _title(results: Sequence[SweepResult], subject: str) -> str:
    return f"{shorten(results[0].basis.case_name, 50)}: {subject}" if len(results) == 1 else subject.capitalize()


def _bars(axes: Axes, places: Sequence[float], estimates: Sequence[Estimate], **style: object) -> None:
    value, low, high = (100.0 * np.array([getattr(one, end) for one in estimates]) for end in ("value", "low", "high"))
    axes.barh(places, value, **style)  # type: ignore[arg-type]
    axes.hlines(places, low, high, color="black", linewidth=1.0)


def _outcomes(results: Sequence[SweepResult], labels: Sequence[str]) -> Figure:
    height, alone = 0.8 / len(results), len(results) == 1
    figure, (axes,) = new_figure(title=_title(results, "outcomes"), size=(9.0, 2.4 + 0.6 * len(results)))
    has_transits = any(result.study == "transit" for result in results)
    names = ("passed", *(("beset",) if has_transits else ()), "stalled", "failed")
    for index, (result, label) in enumerate(zip(results, labels, strict=True)):
        found, places = result.statistics, [place - 0.4 + height * (index + 0.5) for place in range(len(names))]
        shares = [getattr(found, name) / found.runs for name in names]
        intervals = {"stalled": found.stall_chance, "beset": found.beset_chance}
        estimates = [intervals.get(name) or Estimate(*[share] * 3) for name, share in zip(names, shares, strict=True)]
        style = {"color": [OUTCOME_COLOURS[name] for name in names]} if alone else {"color": colour(index)}
        _bars(axes, places, estimates, height=height, label="" if alone else shorten(label, 50), **style)
        for place, name, estimate in zip(places, names, estimates, strict=True):
            axes.text(100.0 * estimate.high + 1.0, place, f"{getattr(found, name):,}", va="center", size=8)
    done = "passed" if results[0].study == "transit" else "completed"
    axes.set_yticks(range(len(names)), [done, *names[1:]])
    axes.set(xlim=(0.0, 108.0), ylim=(len(names) - 0.5, -0.5), xlabel="Share of the runs [%]; lines are intervals")
    axes.grid(False, axis="y")
    legend(axes, loc="lower right")
    return figure


def _limit_leaves_q_peak_alone(result: SweepResult) -> bool:
    given, unlimited = result.rows.q_peak, result.rows.unlimited_q_peak
    return given is None or unlimited is None or np.array_equal(given, unlimited, equal_nan=True)


def _exceedance(results: Sequence[SweepResult], labels: Sequence[str]) -> Figure | None:
    names = list(dict.fromkeys(name for result in results for name in result.exceedance))
    if "unlimited_q_peak" in names and all(map(_limit_leaves_q_peak_alone, results)):
        names.remove("unlimited_q_peak")
    if not names:
        return None
    columns = 2 if len(names) > 1 else 1
    figure, panels = new_panels(len(names), columns, title=_title(results, "exceedance"), sharey=True)
    for axes, name in zip(panels, names, strict=True):
        for index, (result, label) in enumerate(zip(results, labels, strict=True)):
            if curve := result.exceedance.get(name):
                unit = usual_unit(curve.unit)
                levels, marker = convert(curve.levels, unit), "o" if len(curve.levels) < 10 else ""
                axes.step(levels, curve.chance, color=colour(index), marker=marker, label=shorten(label, 40))
                axes.fill_between(levels, curve.low, curve.high, step="pre", color=colour(index), alpha=0.2, lw=0)
                axes.set_xlabel(f"{TITLES[name]} [{unit}]" if unit else TITLES[name])
        if name.endswith("overtorque") and (chance := results[0].stated_stall_chance):
            axes.axhline(chance, **LIMIT)
    least = min(curve.chance.min() for result in results for curve in result.exceedance.values())
    panels[0].set(yscale="log", ylim=(min(least / 2.0, 0.08), 1.2))
    for axes in panels[::columns]:
        axes.set_ylabel("Chance of reaching it" if results[0].samples else "Share of the runs that reach it")
    if len(results) > 1:
        legend(panels[0], loc="lower left")
    return figure


def _influence(result: SweepResult) -> Figure | None:
    responses = {name: shares for name, shares in result.influence.items() if len(shares) > 1}
    if not responses:
        return None
    count, shown = len(responses), min(len(result.causes()), _MOST_INPUTS)
    size = (9.0, 0.9 + count * (0.5 + 0.22 * shown))
    figure, panels = new_figure(count, title=_title([result], "what matters most"), size=size, sharex=True)
    for axes, (response, shares) in zip(panels, responses.items(), strict=True):
        _bars(axes, range(shown), list(shares.values())[:shown], color=colour(5))
        axes.set_yticks(range(shown), [shorten(name, 40) for name in list(shares)[:shown]])
        axes.set(xlim=(0.0, 100.0), ylim=(shown - 0.4, -0.6))
        axes.set_title(TITLES[response], loc="left")
        axes.grid(False, axis="y")
    panels[-1].set_xlabel("Share of the variance that the input explains alone [%]")
    return figure
