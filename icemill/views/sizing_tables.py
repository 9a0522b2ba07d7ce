"""The tables of motor sizing: the needs, the entry speeds, sharp against blunt, and the CSV files."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from icemill.models.constants import PASSED
from icemill.results.sizing import (
    PITCH_CONTROLLED,
    RIDGES,
    STEADY,
    Band,
    DesignCurve,
    EntrySpeeds,
    LevelIce,
    Need,
    Peak,
    ProfileRun,
    RidgeSizing,
    SizingResult,
)
from icemill.views import tables
from icemill.views.parts import BREAK, Parts
from icemill.views.tables import REPORT, SUMMARY, Column, Row, Table, csv_table, field_columns, named, points
from icemill.views.units import MISSING, show, show_range

_OF_A_PROFILE = (
    Column("Outcome", "outcome"),
    Column("k_profile", "profile_factor", "", tables.decimals(3), outputs=REPORT),
    Column("Peak ice torque", "ice_torque", "kN·m"),
    Column("Peak motor torque", "motor_torque", "kN·m"),
    Column("  where", lambda run: _place(run.peak) or None),
    Column("Mean thrust in the keel", "ridge_thrust", "kN"),
    Column("Mean thrust, whole run", "mean_thrust", "kN"),
    Column("Transit time", "duration", "s"),
    Column("Q_peak", "q_peak", "kN·m"),
    Column("Overtorque needed", "required_overtorque"),
)
# They compare only between runs that cover the same track.
_WHOLE_TRACK = ("ridge_thrust", "mean_thrust", "duration")


def needs(result: SizingResult, tone: Callable[[Need], str]) -> Table:
    """Each condition, and under it how its need grows."""
    conditions, rows = result.specification.conditions if result.specification else {}, []
    for subject, found in {RIDGES: result.ridges and result.ridges.needs, STEADY: result.steady}.items():
        if found:
            changes = {"": found.design, "10 % stronger ice": found.stronger_ice, "10 % more speed": found.faster}
            rows += named(changes, subject=subject.capitalize())
    if STEADY in conditions and conditions[STEADY].ship_speed < result.steady.design.ship_speed:
        rows += named({"last speed on-design": conditions[STEADY]}, subject=STEADY.capitalize())
    if PITCH_CONTROLLED in conditions:
        rows += named({"under pitch control": conditions[PITCH_CONTROLLED]}, subject=STEADY.capitalize())
    columns = (
        Column("Condition", lambda need: f"  {need.name}" if need.name else need.subject, outputs=SUMMARY),
        Column("Condition", lambda need: f"{need.subject}, {need.name}".removesuffix(", "), outputs=REPORT),
        Column("Speed", "ship_speed", "kn"),
        Column("Ice", "strength", "MPa", tables.decimals(2)),
        Column("Overtorque", "overtorque", "", tables.decimals(3)),
        Column("Torque", "torque", "kN·m"),
        *(Column(f"At {name}", [need.motor_torques[name] for need in rows], "kN·m") for name in result.geared_drives),
        Column("Margin", "margin", "%"),
        Column("Peak", lambda need: _place(need.peak)),
        Column("Blade", lambda need: "off-design" * need.off_design),
    )
    return Table("The torque needed, and how it moves with ice strength and speed", rows, columns, tone=tone)


def _place(peak: Peak | None) -> str:
    if peak is None:
        return ""
    return f"{peak.ice}, {show(peak.position, 'm', decimals=0) if peak.time else 'start'}"


def entry_speeds(result: SizingResult, ridges: RidgeSizing) -> Table:
    """Under the keel models that govern."""
    motor = "the given motor" if result.overtorque_limit else "no torque limit"
    rows = [
        Row(band, model=speeds.keel_model if band is speeds.bands[0] and len(ridges.governing_runs) > 1 else "")
        for speeds in ridges.entry_speeds
        if speeds.keel_model in ridges.governing_runs
        for band in speeds.bands
    ]
    columns = (
        Column("Keel model", "model" if len(ridges.governing_runs) > 1 else None),
        Column("Entry speed", lambda band: show_range(band.lowest, band.highest, "kn")),
        Column("Outcome", lambda band: band.outcome + ", off-design" * band.off_design),
        Column("Time in the keels", _time_in_keel),
        Column("Most rams", "most_rams"),
    )
    return Table(f"Entry speeds for these ridges, with {motor}:", rows, columns, titled=True)


def _time_in_keel(band: Band) -> str:
    if band.shortest_time_in_keel is None or band.longest_time_in_keel is None:
        return MISSING
    return f"{band.shortest_time_in_keel:.0f} to {band.longest_time_in_keel:.0f} s"


def blade_profiles(profiles: dict[str, ProfileRun]) -> Parts:
    """Turned on its side: a row to each quantity, and a column to each profile."""
    runs = profiles["sharp"], profiles["blunt"]
    if missed := [name for name, run in profiles.items() if not run.met_ice]:
        fates = " and ".join(f"the {name} one ends {profiles[name].outcome}" for name in missed)
        yield BREAK, f"The blade profiles are not compared, as not every run mills a keel: {fates} without.", BREAK
        return

    def change(quantity: Column) -> str:
        new, old = quantity.values(runs)
        if isinstance(new, str):
            return ""
        comparable = quantity.source not in _WHOLE_TRACK or all(run.outcome == PASSED for run in runs)
        return f"{100.0 * (new / old - 1.0):+z.1f} %" if new is not None and old and comparable else MISSING

    known = [one for one in _OF_A_PROFILE if any(value is not None for value in one.values(list(profiles.values())))]
    columns = (
        Column("Blade profile", Column.heading),
        *(Column(name, [one.cells([run], REPORT)[0] for one in known]) for name, run in profiles.items()),
        Column("sharp against blunt", change),
    )
    in_summary = [place for place, one in enumerate(known) if SUMMARY in one.outputs]
    yield Table("The same transit with each blade profile", known, columns, summary_rows=in_summary)


def files(result: SizingResult) -> Parts:
    def curves(file: str, arrays: tuple[str, ...], *more: Column) -> Table:
        rows = [point for curve in result.curves for point in points(curve, *arrays)]
        return csv_table(file, rows, [*field_columns(DesignCurve, "profile", "ice", *arrays), *more])

    steady = ("ship_speed", "overtorque", "propeller_speed", "ice_torque", "angle_of_attack")
    yield curves("design-curves", steady, Column("off_design", lambda point: point.angle_of_attack < 0.0))
    yield curves("torque-coefficient", ("advance_ratio", "torque_coefficient"))
    yield _band_table("entry-speeds", result.ridges.entry_speeds if result.ridges else ())
    yield _band_table("operating-chart", result.chart.rows if result.chart else ())
    arrays = ("thickness", "ship_speed", "propeller_speed", "state", "off_design")
    for file, curve in zip(("level-ice", "level-ice-other-way"), result.level_ice_curves, strict=False):
        yield csv_table(file, points(curve, *arrays), field_columns(LevelIce, *arrays, "direction"))
    figures = (column for column in field_columns(ProfileRun) if column.source != "peak")
    yield csv_table("profiles", named(result.profiles or {}), [Column("profile", "name"), *figures])


def _band_table(file: str, depths: Iterable[EntrySpeeds]) -> Table:
    columns = field_columns(EntrySpeeds, "keel_model", "keel_depth", "least_entry_speed")
    columns += (replace(column, source=f"band.{column.source}") for column in field_columns(Band))
    return csv_table(file, [Row(speeds, band=band) for speeds in depths for band in speeds.bands], columns)
