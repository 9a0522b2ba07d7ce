"""The mass-elastic system, its natural modes and its critical speeds."""

from collections.abc import Iterator

from icemill.report.document import Block, Heading, Paragraph, row, table
from icemill.report.pictures import Gallery
from icemill.results.modes import Campbell, ModesResult
from icemill.views.units import number, show, show_range, show_si

_MOST_MODES = 10
_MOST_SHAPES = 6
_MOST_CRITICALS = 30


def blocks(result: ModesResult) -> Iterator[Block]:
    gallery = Gallery(result)
    yield Heading("Mass-elastic data")
    yield Paragraph(
        "Each value is at its own part's speed, which is the speed ratio times the propeller's. Referred values are at "
        f"propeller speed, where the whole line's inertia is {show(result.total_inertia, 'kg·m²')}."
    )
    yield from gallery.take({"mass-elastic": "The mass-elastic system"})
    yield from _masses(result)
    yield from _springs(result)
    yield from _gears(result)
    if not result.modes:
        return
    yield Heading("Natural modes")
    yield from _modes(result)
    yield from gallery.take({"mode-shapes": "Mode shapes"})
    yield from _amplitudes(result)
    if result.campbell:
        yield Heading("Campbell diagram")
        yield from gallery.take({"campbell": "Excitation orders against the natural frequencies"})
        yield from _critical_speeds(result.campbell)
    yield from gallery.rest()


def _datum(value: float | None, unit: str = "") -> str | None:
    """Data keep six digits, so that another program can be given the same line."""
    return show_si(float(number(value, unit, digits=6))) if value else None


def _masses(result: ModesResult) -> Iterator[Block]:
    headings = ("Mass", "Role", "Speed ratio", "Inertia [kg·m²]", "Referred [kg·m²]", "Damping [N·m·s/rad]", "ζ [%]")
    rows = (
        row(
            mass.name,
            mass.role,
            _datum(mass.speed_ratio),
            *(_datum(inertia) or 0 for inertia in (mass.inertia, mass.referred_inertia)),
            _datum(mass.damping),
            _datum(mass.damping_ratio, "%"),
        )
        for mass in result.masses
    )
    yield from table("Masses", headings, rows)


def _springs(result: ModesResult) -> Iterator[Block]:
    headings = (
        *("Spring", "Joins", "Stiffness [MN·m/rad]", "Referred [MN·m/rad]", "Inertia [kg·m²]"),
        *("Damping [N·m·s/rad]", "ζ [%]", "Ø [mm]", "Bore [mm]"),
    )
    rows = (
        row(
            spring.name if spring.role == "shaft" or spring.role in spring.name else f"{spring.name} ({spring.role})",
            f"{spring.source} to {spring.target}",
            *(_datum(stiffness, "MN·m/rad") or 0 for stiffness in (spring.stiffness, spring.referred_stiffness)),
            _datum(spring.inertia),
            _datum(spring.damping),
            _datum(spring.damping_ratio, "%"),
            *(_datum(diameter, "mm") for diameter in (spring.outer_diameter, spring.inner_diameter)),
        )
        for spring in result.springs
    )
    yield from table("Springs", headings, rows)


def _gears(result: ModesResult) -> Iterator[Block]:
    rows = (
        row(
            one.source, one.target, _datum(one.ratio), _datum(one.mesh_stiffness, "MN·m/rad"), _datum(one.backlash, "°")
        )
        for one in result.gears
    )
    headings = ("From", "To", "Ratio", "Mesh stiffness [MN·m/rad]", "Backlash [°]")
    yield from table("Gears. The ratio is the first wheel's speed over the second's", headings, rows)


def _modes(result: ModesResult) -> Iterator[Block]:
    shown = result.modes[:_MOST_MODES]
    rows = (row(*mode.cells()) for mode in shown)
    count = len(result.frequencies)
    caption = "Natural frequencies" + (f": the lowest {len(shown)} of {count}" if len(shown) < count else "")
    headings = ("Mode", "Undamped [Hz]", "[1/min]", "Damped [Hz]", "ζ [%]", "Most strained", "Nodes in")
    yield from table(caption, headings, rows)
    if result.resolved_up_to and shown[-1].frequency > result.resolved_up_to:
        yield Paragraph(f"Above {result.resolved_up_to:g} Hz they depend on how the shafts were subdivided.")


def _amplitudes(result: ModesResult) -> Iterator[Block]:
    shown = result.modes[:_MOST_SHAPES]
    rows = (
        row(mass.name, *(number(mode.amplitudes[at], decimals=4) for mode in shown))
        for at, mass in enumerate(result.masses)
    )
    headings = ("Mass", *(f"Mode {mode.number}" for mode in shown))
    yield from table("Relative amplitudes, referred to propeller speed", headings, rows)


def _critical_speeds(campbell: Campbell) -> Iterator[Block]:
    main = [one for one in campbell.critical_speeds if one.main]
    yield Paragraph(
        f"The operating range is {show_range(*campbell.operating_range, 'rpm')}. The ±20 % band is "
        f"{show_range(*campbell.band, 'rpm')}: a fifth of the nominal speed to each side of the rules' bollard speed."
        + ("" if main else f" No main order meets a mode below {show(campbell.highest_speed, 'rpm')}.")
    )
    caption = "Critical speeds of the main orders"
    if len(main) > _MOST_CRITICALS:
        within = [one for one in main if one.in_operating_range or one.in_band]
        caption += f": the {len(within)} of {len(main)} that lie in the operating range or the band"
        main = within
    rows = (
        row(
            f"{one.source} {one.order:g}",
            one.mode,
            number(one.speed, "rpm"),
            number(one.vector_sum, decimals=3),
            one.lies_in,
        )
        for one in main
    )
    headings = ("Order", "Mode", "Critical speed [rpm]", "Vector sum", "Lies in")
    yield from table(caption, headings, rows)
