"""The Campbell diagram: natural frequencies and orders against propeller speed."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from icemill.plots.legends import shared_legend
from icemill.plots.style import ICE, INK, colour, new_figure, shorten
from icemill.results.modes import Campbell, ExcitationOrder, ModesResult
from icemill.views.units import convert

# Labels closer than this share of an axis would overlap.
_LABEL_GAP = 0.028
_MOST_MODES = 12
_BAND = "#EBC77A"


def draw_campbell(campbell: Campbell, results: Sequence[ModesResult], labels: Sequence[str]) -> Figure:
    """One result's orders and ranges with every result's frequencies. Modes far apart get a second, closer view."""
    tops = _tops(campbell, campbell.frequencies.tolist())
    figure, panels = new_figure(1, len(tops), title="Campbell diagram", size=(9.0, 6.2))
    for axes, top in zip(panels, tops, strict=True):
        axes.set(xlim=(0, convert(campbell.highest_speed, "rpm")), ylim=(0, top))
        axes.set(xlabel="Propeller speed [rpm]", ylabel="Frequency [Hz]")
        axes.grid(False)
        _draw_ranges(axes, campbell)
        _draw_orders(axes, campbell, top, len(results) == 1)
        for run, (result, label) in enumerate(zip(results, labels, strict=True)):
            look = ("black", "natural frequency") if len(results) == 1 else (colour(run), shorten(label, 48))
            _draw_modes(axes, result, top, *look, numbered=run == 0)
    shared_legend(figure, panels)
    return figure


def _tops(campbell: Campbell, frequencies: list[float]) -> list[float]:
    """The highest frequency of each view."""
    reached = max((critical.mode for critical in campbell.critical_speeds), default=1)
    shown = frequencies[: min(reached, _MOST_MODES)]
    low = [frequency for frequency in shown if frequency < shown[-1] / 4]
    return [1.25 * low[-1], 1.12 * shown[-1]] if low and shown[0] < shown[-1] / 10 else [1.25 * shown[-1]]


def _draw_ranges(axes: Axes, campbell: Campbell) -> None:
    (slowest, nominal), (low, high) = (
        [convert(end, "rpm") for end in ends] for ends in (campbell.operating_range, campbell.band)
    )
    axes.axvspan(slowest, nominal, color=ICE, linewidth=0, zorder=0, label="operating range")
    band = "±20 % band about bollard speed"
    axes.axvspan(low, high, facecolor="none", edgecolor=_BAND, hatch="\\\\", linewidth=0.8, zorder=0.5, label=band)
    axes.axvline(nominal, color="#666666", linewidth=0.8, linestyle="--", label="nominal speed")


def _draw_orders(axes: Axes, campbell: Campbell, top: float, coloured: bool) -> None:
    fastest = convert(campbell.highest_speed, "rpm")
    # Twin engines have the same lines, which are drawn once.
    orders = {(order.source == "propeller", round(order.referred, 6)): order for order in reversed(campbell.orders)}
    taken: list[float] = []
    for order in sorted(orders.values(), key=lambda order: (not order.main, order.source != "propeller", order.order)):
        ink, width, name = _order_look(order, coloured)
        end = order.referred * fastest / 60
        axes.plot([0, fastest], [0, end], color=ink, linewidth=width, label=name)
        # Places run up the right edge from 0 to 1, and then leftward along the top, where a label needs more room.
        place = end / top if end <= top else 1 + 0.5 * (1 - top / end)
        if all(abs(place - other) > _LABEL_GAP for other in taken):
            taken.append(place)
            at, offset = ((fastest, end), (2, 0)) if end <= top else ((fastest * top / end, top), (0, 6))
            side = "left" if end <= top else "center"
            axes.annotate(
                f"{order.order:g}", at, offset, textcoords="offset points", color=ink, fontsize=7, ha=side, va="center"
            )


def _order_look(order: ExcitationOrder, coloured: bool) -> tuple[str, float, str]:
    if order.source == "propeller":
        return colour(0) if coloured else INK, 1.2, "blade orders"
    if order.main:
        return colour(1) if coloured else "#777777", 1.2, "main engine orders"
    return "#999999", 0.4, "minor engine orders"


def _draw_modes(axes: Axes, result: ModesResult, top: float, ink: str, label: str, *, numbered: bool) -> None:
    groups: list[tuple[float, list[int]]] = []
    resonant = (result.campbell or result).frequencies
    for number, frequency in enumerate(resonant[resonant < top].tolist(), 1):
        axes.axhline(frequency, color=ink, linewidth=0.9, label=label)
        if groups and frequency - groups[-1][0] < _LABEL_GAP * top:
            groups[-1] = frequency, [*groups[-1][1], number]
        else:
            groups.append((frequency, [number]))
    for frequency, numbers in groups if numbered else ():
        text = f"mode {numbers[0]}" if len(numbers) == 1 else f"modes {numbers[0]}–{numbers[-1]}"
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.3}
        at = axes.get_xlim()[1], frequency
        axes.annotate(text, at, (-2, 3), textcoords="offset points", fontsize=7, ha="right", va="bottom", bbox=box)
    main = [one for one in result.campbell.critical_speeds if one.main] if result.campbell else []
    speeds, frequencies = (
        [convert(one.speed, "rpm") for one in main],
        [resonant[one.mode - 1] for one in main],
    )
    axes.plot(
        speeds, frequencies, "o", color=ink, markerfacecolor="white", markersize=4, label="resonance of a main order"
    )
