"""What the natural modes show: the mass-elastic system, the modes and the critical speeds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from icemill.results.modes import Campbell, CriticalSpeed, GearRow, MassRow, ModesResult, SpringRow
from icemill.views.parts import BREAK, Figure, Heading, Parts, Title, only
from icemill.views.tables import REPORT, SUMMARY, Column, Table, csv_table, decimals, field_columns
from icemill.views.units import MISSING, number, show, show_range
from icemill.views.words import first_few

_MOST_MODES = 10
_MOST_NODES = 3
_MOST_SHAPES = 6
_MOST_CRITICALS_IN_SUMMARY, _MOST_CRITICALS_IN_REPORT = 20, 30


def _datum(value: float, unit: str) -> str:
    """Data keep six digits, so that another program can be given the same line."""
    return f"{float(number(value, unit, digits=6)):.6g}"


def _any_datum(value: float | None, unit: str) -> str:
    return _datum(value, unit) if value else MISSING


def _spring_name(spring: SpringRow) -> str:
    return spring.name if spring.role == "shaft" or spring.role in spring.name else f"{spring.name} ({spring.role})"


_DAMPING = Column("Damping", "damping", "N·m·s/rad", _any_datum), Column("ζ", "damping_ratio", "%", _any_datum)
_MASSES = (
    Column("Mass", "name"),
    Column("Role", "role"),
    Column("Speed ratio", "speed_ratio", "", _datum),
    Column("Inertia", "inertia", "kg·m²", _datum),
    Column("Referred", "referred_inertia", "kg·m²", _datum),
    *_DAMPING,
)
_SPRINGS = (
    Column("Spring", _spring_name),
    Column("Joins", lambda spring: f"{spring.source} to {spring.target}"),
    Column("Stiffness", "stiffness", "MN·m/rad", _datum),
    Column("Referred", "referred_stiffness", "MN·m/rad", _datum),
    Column("Inertia", "inertia", "kg·m²", _any_datum),
    *_DAMPING,
    Column("Ø", "outer_diameter", "mm", _any_datum),
    Column("Bore", "inner_diameter", "mm", _any_datum),
)
_GEARS = (
    Column("From", "source"),
    Column("To", "target"),
    Column("Ratio", "ratio", "", _datum),
    Column("Mesh stiffness", "mesh_stiffness", "MN·m/rad", _any_datum),
    Column("Backlash", "backlash", "°", _any_datum),
)
_CRITICALS = (
    Column("Critical speed", "speed", "rpm"),
    Column("Mode", "mode"),
    Column("Order", lambda critical: f"{critical.source} {critical.order:g}"),
    Column("Vector sum", "vector_sum", "", decimals(3), outputs=REPORT),
    Column("Lies in", "lies_in"),
)


def view(result: ModesResult) -> Parts:
    yield Title(result.basis.case_name), Heading("Mass-elastic data")
    inertia = show(result.total_inertia, "kg·m²")
    yield f"{len(result.masses)} masses, with a total inertia of {inertia} at propeller speed."
    yield only(
        REPORT,
        "Each value is at its own part's speed, which is the speed ratio times the propeller's. Referred values are at "
        "propeller speed.",
        Figure("mass-elastic", "The mass-elastic system"),
        Table("Masses", result.masses, _MASSES),
        Table("Springs", result.springs, _SPRINGS),
        Table("Gears. The ratio is the first wheel's speed over the second's", result.gears, _GEARS),
    )
    if result.modes:
        yield Heading("Natural modes"), _modes(result), BREAK
    if result.modes and result.campbell:
        yield Heading("Campbell diagram"), Figure("campbell", "Excitation orders against the natural frequencies")
        yield _critical_speeds(result.campbell)
    elif result.modes:
        yield only(SUMMARY, "For a Campbell diagram, give propeller.nominal_speed and propeller.blades.")
    yield _files(result)


def mode_columns(most_nodes: int | None = _MOST_NODES) -> tuple[Column, ...]:
    """The table of modes, of which the summary names at most so many springs with a node."""
    return (
        Column("Mode", "number"),
        Column("", "frequency", "Hz"),
        Column("", "frequency", "1/min", decimals(1)),
        Column("Damped", "damped_frequency", "Hz"),
        Column("ζ", "damping_ratio", "%", decimals(2)),
        Column("Most strained", lambda mode: f"{mode.most_strained} ({show(mode.strain_share, '%', decimals=0)})"),
        Column(
            "Nodes in",
            lambda mode: list(dict.fromkeys(node.spring for node in mode.nodes)),
            form=lambda names, _: ", ".join(names),
            brief=lambda names, _: first_few(names, most_nodes or len(names)),
        ),
    )


def _modes(result: ModesResult) -> Parts:
    lowest, count, limit = result.modes[:_MOST_MODES], len(result.frequencies), result.resolved_up_to or float("inf")
    resolved = [place for place, mode in enumerate(lowest) if place == 0 or mode.frequency <= limit]
    some = f": the lowest {len(lowest)} of {count}" if len(lowest) < count else ""
    yield Table(f"Natural frequencies, undamped and damped{some}", lowest, mode_columns(), summary_rows=resolved)
    if len(resolved) < count:
        yield only(SUMMARY, f"These are the lowest {len(resolved)} of {count}; frequencies.csv has all of them.")
    if result.frequencies[-1] > limit:
        yield f"Above {limit:g} Hz they depend on how the shafts were subdivided."
    yield Figure("mode-shapes", "Mode shapes")
    shapes = _shapes(result)[: 1 + _MOST_SHAPES]
    yield Table("Relative amplitudes, referred to propeller speed", result.masses, shapes, outputs=REPORT)


def _shapes(result: ModesResult) -> list[Column]:
    shapes = (Column(f"Mode {m.number}", m.amplitudes, "", decimals(4), csv=f"mode {m.number}") for m in result.modes)
    return [Column("Mass", "name", csv="mass"), *shapes]


def _critical_speeds(campbell: Campbell) -> Parts:
    operating, band = show_range(*campbell.operating_range, "rpm"), show_range(*campbell.band, "rpm")
    yield f"Operating range {operating}; the rules' ±20 % band {band}."
    yield only(REPORT, "That band is a fifth of the nominal speed to each side of the rules' bollard speed.")
    main = [one for one in campbell.critical_speeds if one.main]
    slowest = min(campbell.operating_range[0], campbell.band[0])
    # Twin engines have the same critical speeds, which the summary lists once.
    met = list({(c.speed, c.source == "propeller"): c for c in reversed(main) if c.speed >= slowest}.values())[::-1]
    if not met:
        yield f"No main order meets a mode from {show_range(slowest, campbell.highest_speed, 'rpm')}."
    kept = sorted(met, key=lambda one: (one.mode, one.order))[:_MOST_CRITICALS_IN_SUMMARY]
    yield Table("", [one for one in met if one in kept], _CRITICALS, outputs=SUMMARY)
    if 0 < len(kept) < (count := len(campbell.critical_speeds)):
        yield only(SUMMARY, f"critical-speeds.csv has all {count}, with minor orders and lower speeds.")
    caption = "Critical speeds of the main orders"
    if len(main) > _MOST_CRITICALS_IN_REPORT:
        within = [one for one in main if one.in_operating_range or one.in_band]
        caption += f": the {len(within)} of {len(main)} that lie in the operating range or the band"
        main = within
    yield Table(caption, main, _CRITICALS, outputs=REPORT)


def _files(result: ModesResult) -> Parts:
    frequencies = [Column("frequency", result.frequencies, unit) for unit in ("Hz", "1/min")]
    numbers = Column("mode", list(range(1, len(result.frequencies) + 1)))
    yield csv_table("frequencies", (), [numbers, *frequencies], even_empty=True)
    yield csv_table("mode-shapes", result.masses, _shapes(result))
    yield _records("masses", result.masses, MassRow), _records("springs", result.springs, SpringRow)
    if result.gears:
        yield _records("gears", result.gears, GearRow)
    if result.campbell:
        yield _records("critical-speeds", result.campbell.critical_speeds, CriticalSpeed)


def _records(file: str, rows: Sequence[Any], record: type) -> Table:
    """A column to each field: in SI, but speeds in rpm."""
    columns = [
        replace(one, label=one.label.replace("_", " "), unit="rpm" if one.unit == "rad/s" else one.unit)
        for one in field_columns(record)
    ]
    return csv_table(file, rows, columns, even_empty=True)
