"""Figures of a line's modes: the mass-elastic system, the mode shapes, and the Campbell diagram."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from icemill.plots.drawing import new_figure, overlay, shared_legend
from icemill.plots.style import DASHES, ICE, INK, colour, look, shorten
from icemill.results.modes import Campbell, ExcitationOrder, GearRow, MassRow, ModeShape, ModesResult, SpringRow
from icemill.views.units import convert, number, show

# A joint at a fork is longer, to leave room for the line that leads down to the other lanes.
_FORK_ROOM = 0.6
_MOST_SHAPES = 6
_MOST_TICKS = 24
_FILLS = {"drive": colour(1), "cylinder": colour(4), "propeller": colour(0), "take-off": colour(2), "": "#B8B8B8"}
# In inches: the drawing's usual and greatest size, a step from mass to mass, the tallest disc, and a letter.
_WIDTH, _LARGEST = 9.0, 24.0
_STEP, _DISC, _LETTER = 0.5, 0.6, 0.068
_NAME_LENGTH = 20
# Labels closer than this share of an axis would overlap.
_LABEL_GAP = 0.028
_MOST_MODES = 12
_BAND: dict[str, Any] = {"facecolor": "none", "edgecolor": "#EBC77A", "hatch": "\\\\", "linewidth": 0.8, "zorder": 0.5}


class Link(NamedTuple):
    """A spring or a gear, from the mass nearer the propeller to the one further from it."""

    row: SpringRow | GearRow
    inner: str
    outer: str


class Layout(NamedTuple):
    """Each mass's place and lane. Lane 0 runs from the propeller through a drive; `ends` has each lane's last mass."""

    place: dict[str, float]
    lane: dict[str, int]
    links: tuple[Link, ...]
    ends: tuple[str, ...]

    @property
    def length(self) -> float:
        return -min(self.place.values())


@look()
def figures(results: Sequence[ModesResult], labels: Sequence[str]) -> dict[str, Figure]:
    """Several results share the shapes and the Campbell diagram, and each has its own drawing."""
    drawn = {}
    for index, (result, label, _) in enumerate(overlay(results, labels, 70), 1):
        name = "mass-elastic" if len(results) == 1 else f"mass-elastic-{index}"
        drawn[name] = _draw_system(result, f"Mass-elastic system: {label}")
    drawn["mode-shapes"] = _shapes(results, labels)
    if campbell := next((result.campbell for result in results if result.campbell), None):
        drawn["campbell"] = _draw_campbell(campbell, results, labels)
    return drawn


def lay_out(result: ModesResult) -> Layout:
    """Depth first, so that no two lanes cross."""
    branches = _branches(result)
    place, lane, links, ends = {result.propeller: 0.0}, {result.propeller: 0}, [], [result.propeller]
    waiting = list(reversed(branches[result.propeller]))
    while waiting:
        link = waiting.pop()
        siblings = branches[link.inner]
        place[link.outer] = place[link.inner] - 1 - _FORK_ROOM * (len(siblings) > 1)
        if link is not siblings[0]:
            ends.append("")
        lane[link.outer], ends[-1] = len(ends) - 1, link.outer
        links.append(link)
        waiting += reversed(branches[link.outer])
    return Layout(place, lane, tuple(links), tuple(ends))


def _branches(result: ModesResult) -> dict[str, list[Link]]:
    """The links that lead outward from each mass: those toward a drive first, then the longest."""
    rows: dict[str, list[SpringRow | GearRow]] = {mass.name: [] for mass in result.masses}
    joints: tuple[SpringRow | GearRow, ...] = (*result.springs, *result.gears)
    for row in joints:
        rows[row.source].append(row)
        rows[row.target].append(row)
    branches: dict[str, list[Link]] = {}
    outward = [result.propeller]
    for name in outward:
        links = (Link(row, name, row.source if row.target == name else row.target) for row in rows[name])
        branches[name] = [link for link in links if link.outer not in branches]
        outward += [link.outer for link in branches[name]]
    drives = {mass.name for mass in result.masses if mass.role == "drive"}
    rank: dict[str, tuple[bool, int]] = {}
    for name in reversed(outward):
        branches[name].sort(key=lambda link: rank[link.outer], reverse=True)
        driven, depth = rank[branches[name][0].outer] if branches[name] else (False, 0)
        rank[name] = driven or name in drives, depth + 1
    return branches


def _shapes(results: Sequence[ModesResult], labels: Sequence[str]) -> Figure:
    count = min(max(len(result.modes) for result in results), _MOST_SHAPES)
    columns = 1 if count < 4 else 2
    title = "Mode shapes, as amplitudes referred to propeller speed"
    figure, panels = new_figure(title, count, columns, height=2.0, per_row=1.8, sharex=True)
    layouts = [lay_out(result) for result in results]
    for index, axes in enumerate(panels):
        modes = [result.modes[index] if index < len(result.modes) else None for result in results]
        for run, (result, layout, mode) in enumerate(zip(results, layouts, modes, strict=True)):
            if mode is not None:
                _draw_shape(axes, result, layout, mode, _lane_styles(layout, run, labels))
        frequencies = ", ".join(show(mode.frequency, "Hz") for mode in modes if mode)
        per_minute = f", {show(modes[0].frequency, '1/min', decimals=1)}" if len(modes) == 1 and modes[0] else ""
        heading = shorten(f"Mode {index + 1}: {frequencies}{per_minute}", 56)
        axes.set(title=heading, ylim=(-1.12, 1.12), yticks=[-1, 0, 1])
        axes.axhline(0, color="#666666", linewidth=0.6, zorder=1)
        axes.tick_params(axis="x", labelbottom=index >= count - columns, labelrotation=90, labelsize=7)
    names = [name for name, lane in layouts[0].lane.items() if lane == 0]
    names = names[:: -(-round(layouts[0].length + 1) // _MOST_TICKS)]
    panels[0].set_xlim(-layouts[0].length - 0.4, 0.4)
    panels[0].set_xticks([layouts[0].place[name] for name in names], [shorten(name, 20) for name in names])
    return shared_legend(figure, panels)


def _lane_styles(layout: Layout, run: int, labels: Sequence[str]) -> list[dict[str, Any]]:
    styles = []
    for lane, end in enumerate(layout.ends):
        name = "main line" if lane == 0 else f"branch to {shorten(end, 24)}" if lane < 7 else "other branches"
        ink, label = (colour(min(lane, 7)), name) if len(labels) == 1 else (colour(run), shorten(labels[run], 48))
        styles.append({"color": ink, "linestyle": DASHES[lane % 4], "label": label})
    return styles


def _draw_shape(axes: Axes, result: ModesResult, layout: Layout, mode: ModeShape, styles: list[dict[str, Any]]) -> None:
    amplitudes = dict(zip((mass.name for mass in result.masses), mode.amplitudes.tolist(), strict=True))
    rings = {link.outer for link in layout.links if getattr(link.row, "stiffness", None) == 0}
    curves: list[list[tuple[float, float]]] = [[] for _ in styles]
    masses: list[list[tuple[float, float]]] = [[] for _ in styles]
    masses[0].append((0.0, amplitudes[result.propeller]))
    nodes = []
    for link in (link for link in layout.links if link.outer not in rings):
        row, lane = link.row, layout.lane[link.outer]
        start, end = layout.place[row.source], layout.place[row.target]
        shares, values = mode.along.get(row.name, np.array([[0, 1], [amplitudes[row.source], amplitudes[row.target]]]))
        curves[lane] += sorted(zip(start + shares * (end - start), values, strict=True), reverse=True)
        masses[lane].append((layout.place[link.outer], amplitudes[link.outer]))
        nodes += [start + node.position * (end - start) for node in mode.nodes if node.spring == row.name]
    for curve, points, style in zip(curves, masses, styles, strict=True):
        if curve:
            axes.plot(*zip(*curve, strict=True), **style)
            axes.plot(*zip(*points, strict=True), ".", color=style["color"], markersize=5)
    axes.plot(nodes, [0] * len(nodes), "o", color="black", markerfacecolor="white", markersize=5, label="node")


def _draw_system(result: ModesResult, title: str) -> Figure:
    """Discs that grow with their referred inertia, joined by springs and gears, each with its name and value."""
    layout = lay_out(result)
    above, below = 0.2 + _room(result.springs), 0.1 + _DISC / 2 + _room(result.masses)
    levels = {name: -lane * (above + below) for name, lane in layout.lane.items()}
    width, height = max((layout.length + 1) * _STEP, _WIDTH), len(layout.ends) * (above + below)
    scale = min(1.0, _LARGEST / max(width, height))
    figure, (axes,) = new_figure(title, width=max(width * scale, _WIDTH), height=1.1, per_row=height * scale)
    axes.set(xlim=(-layout.length - 0.5, 0.5), ylim=(above - height, above))
    axes.set_axis_off()
    axes.set_title("Inertia in kg·m² and stiffness in MN·m/rad, each at its own speed", fontsize=8)
    font, heaviest = 7 * scale, max(mass.referred_inertia for mass in result.masses) or 1.0
    for link in layout.links:
        _draw_link(axes, layout, levels, link, font)
    for mass in result.masses:
        size = _DISC * (0.2 + 0.8 * (mass.referred_inertia / heaviest) ** (1 / 3))
        x, y, thickness = layout.place[mass.name], levels[mass.name] - size / 2, min(0.2, 0.02 * (layout.length + 1))
        disc: dict[str, Any] = {"facecolor": _FILLS[mass.role], "edgecolor": INK, "linewidth": 0.6, "zorder": 3}
        axes.add_patch(Rectangle((x - thickness / 2, y), thickness, size, label=mass.role or "mass", **disc))
        _label(axes, x, y - 0.05, mass.name, _value(mass.inertia, "kg·m²"), font, "top")
    return shared_legend(figure, [axes])


def _room(rows: Sequence[MassRow | SpringRow]) -> float:
    """The length of the longest label, in inches."""
    return _LETTER * min(max([8, *(len(row.name) for row in rows)]), _NAME_LENGTH)


def _draw_link(axes: Axes, layout: Layout, levels: dict[str, float], link: Link, font: float) -> None:
    x, y = layout.place[link.outer], levels[link.outer]
    inner = layout.place[link.inner], levels[link.inner]
    elbow = x + 1.05 if inner[0] - x > 1 + _FORK_ROOM / 2 else inner[0]
    axes.plot([x + 0.75, elbow, elbow, inner[0]], [y, y, inner[1], inner[1]], color=INK, linewidth=0.9)
    axes.plot([x, x + 0.25], [y, y], color=INK, linewidth=0.9)
    row, span = link.row, [x + 0.25, x + 0.75]
    if isinstance(row, GearRow):
        ratio = row.ratio if row.source == link.outer else 1 / row.ratio
        axes.plot(span, [y, y], ":", color=colour(3), linewidth=2, label="gear mesh")
        name, value = "gear", f"{ratio:.4g} : 1"
    elif row.stiffness == 0:
        axes.plot(span, [y, y], color=colour(5), linewidth=4, solid_capstyle="butt", label="viscous damper")
        name, value = row.name, "viscous"
    else:
        teeth = y + 0.06 * np.array([0, 1, -1, 1, -1, 1, -1, 0])
        ink, label = (INK, "shaft") if row.role == "shaft" else (colour(5), "coupling or tuned damper")
        axes.plot(np.linspace(span[0], span[1], len(teeth)), teeth, color=ink, linewidth=0.9, label=label)
        name, value = row.name, _value(row.stiffness, "MN·m/rad")
    _label(axes, x + 0.5, y + 0.14, name, value, font, "bottom")


def _value(value: float, unit: str) -> str:
    text = number(value, unit)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def _label(axes: Axes, x: float, y: float, name: str, value: str, font: float, side: str) -> None:
    # Text much smaller than this cannot be read, and the CSV tables have the same values.
    if font >= 3:
        place: dict[str, Any] = {"ha": "center", "va": side, "multialignment": "right" if side == "top" else "left"}
        axes.text(x, y, f"{shorten(name, _NAME_LENGTH)}\n{value}", rotation=90, fontsize=font, in_layout=False, **place)


def _draw_campbell(campbell: Campbell, results: Sequence[ModesResult], labels: Sequence[str]) -> Figure:
    """One result's orders and ranges with every result's frequencies. Modes far apart get a second, closer view."""
    tops = _tops(campbell, campbell.frequencies.tolist())
    figure, panels = new_figure("Campbell diagram", len(tops), len(tops), height=6.2, per_row=0)
    for axes, top in zip(panels, tops, strict=True):
        axes.set(xlim=(0, convert(campbell.highest_speed, "rpm")), ylim=(0, top))
        axes.set(xlabel="Propeller speed [rpm]", ylabel="Frequency [Hz]")
        axes.grid(False)
        slowest, nominal, low, high = (convert(end, "rpm") for end in (*campbell.operating_range, *campbell.band))
        axes.axvspan(slowest, nominal, color=ICE, linewidth=0, zorder=0, label="operating range")
        axes.axvspan(low, high, label="±20 % band about bollard speed", **_BAND)
        axes.axvline(nominal, color="#666666", linewidth=0.8, linestyle="--", label="nominal speed")
        _draw_orders(axes, campbell, top, len(results) == 1)
        for run, (result, label, ink) in enumerate(overlay(results, labels)):
            line = ("black", "natural frequency") if len(results) == 1 else (ink, label)
            _draw_modes(axes, result, top, *line, numbered=run == 0)
    return shared_legend(figure, panels)


def _tops(campbell: Campbell, frequencies: list[float]) -> list[float]:
    """The highest frequency of each view."""
    reached = max((critical.mode for critical in campbell.critical_speeds), default=1)
    shown = frequencies[: min(reached, _MOST_MODES)]
    low = [frequency for frequency in shown if frequency < shown[-1] / 4]
    return [1.25 * low[-1], 1.12 * shown[-1]] if low and shown[0] < shown[-1] / 10 else [1.25 * shown[-1]]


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
            text = axes.annotate(f"{order.order:g}", at, offset, textcoords="offset points", color=ink, fontsize=7)
            text.set(ha="left" if end <= top else "center", va="center")


def _order_look(order: ExcitationOrder, coloured: bool) -> tuple[str, float, str]:
    if order.source == "propeller":
        return colour(0) if coloured else INK, 1.2, "blade orders"
    if order.main:
        return colour(1) if coloured else "#777777", 1.2, "main engine orders"
    return "#999999", 0.4, "minor engine orders"


def _draw_modes(axes: Axes, result: ModesResult, top: float, ink: str, label: str, *, numbered: bool) -> None:
    groups: list[tuple[float, list[int]]] = []
    resonant = (result.campbell or result).frequencies
    for mode, frequency in enumerate(resonant[resonant < top].tolist(), 1):
        axes.axhline(frequency, color=ink, linewidth=0.9, label=label)
        if groups and frequency - groups[-1][0] < _LABEL_GAP * top:
            groups[-1] = frequency, [*groups[-1][1], mode]
        else:
            groups.append((frequency, [mode]))
    for frequency, numbers in groups if numbered else ():
        text = f"mode {numbers[0]}" if len(numbers) == 1 else f"modes {numbers[0]}–{numbers[-1]}"
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.3}
        at = axes.get_xlim()[1], frequency
        axes.annotate(text, at, (-2, 3), textcoords="offset points", fontsize=7, ha="right", va="bottom", bbox=box)
    main = [one for one in result.campbell.critical_speeds if one.main] if result.campbell else []
    points = [convert(one.speed, "rpm") for one in main], [resonant[one.mode - 1] for one in main]
    axes.plot(*points, "o", color=ink, markerfacecolor="white", markersize=4, label="resonance of a main order")
