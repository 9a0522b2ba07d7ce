"""What the design loads show: the loads, the load cases, what is missing, and the working of each."""

from collections import defaultdict

from icemill.results.loads import ClassColumn, ClassLoads, LoadsResult
from icemill.rules.load_cases import load_case
from icemill.rules.working import Working
from icemill.views.common import calculation, default_in_words
from icemill.views.parts import BREAK, Bullets, Figure, Heading, Parts, Title, only
from icemill.views.tables import CSV, ON_PAGE, REPORT, SUMMARY, Column, Row, Table, csv_table, decimals, field_columns
from icemill.views.words import needs_in_words

CLASS_COLUMNS = (
    ClassColumn("f_b", "F_b [kN]"),
    ClassColumn("f_f", "F_f [kN]"),
    ClassColumn("q_max", "Q_max [kN·m]"),
    ClassColumn("t_r", "T_r [kN]"),
    ClassColumn("n_ice", "N_ice [10⁶]", 1e6, 1),
    ClassColumn("impact", "Impact [kN]"),
    ClassColumn("ridge", "Ridge [kN]"),
    ClassColumn("abs", "ABS [kN]"),
    ClassColumn("steering_torque", "Steering [kN·m]"),
    ClassColumn("minimum_power", "Power [kW]"),
)
"""What the table and the figure of all ice classes show."""

_GROUPS = {"blade": "Blade load cases", "thruster": "Thruster load cases", "abs": "ABS propulsor load cases"}
_CASE = Column("Case", "name", csv="case")
_WHERE = Column("Place", "place", csv="place"), Column("Direction", "direction", csv="direction")
_HOW_MUCH = (
    Column("Force", "force", "kN", brief=decimals(0), csv="force [N]"),
    Column("Area", "area", "m²", brief=decimals(3), csv="area [m^2]"),
    Column("Pressure", "pressure", "MPa", brief=decimals(3), csv="pressure [Pa]"),
)
_FASTENINGS = (
    Column("Place", "name", csv="place"),
    Column("From aft", "position", "m", brief=decimals(1), csv="position [m]"),
    Column("Height", "height", "m", brief=decimals(1), csv="height [m]"),
    *(
        Column(way.capitalize(), f"{way}.value", "m/s²", brief=decimals(2), csv=f"{way} [m/s^2]")
        for way in ("longitudinal", "vertical", "transverse")
    ),
)


def view(result: LoadsResult, *, working: bool = False) -> Parts:
    """The loads, the load cases, and then what is missing and what was assumed. ``working`` adds to the summary."""
    yield Title(result.basis.case_name), Heading("Design loads")
    designed = "" if result.designed_as == result.ice_class else f", with the plant designed as {result.designed_as}"
    yield f"Ice class {result.ice_class}{designed}, by {result.rule}."
    yield _loads(result), _load_cases(result)
    caption = "Accelerations for fastening [m/s²]"
    yield Table(caption, result.fastenings, _FASTENINGS, file="accelerations", titled=True, shared_unit="m/s²")
    yield _classes(result.classes)
    for heading, load in result.workings() if working else ():
        yield BREAK, f"{heading}\n{load}" if heading else str(load)
    yield _not_computed(result)
    yield only(SUMMARY, Bullets("Defaults relied on", list(map(default_in_words, result.basis.defaults))))
    if spectrum := result.spectrum:
        counts = Column("loads on a blade", spectrum.blade), Column("loads on the shaftline", spectrum.shaft)
        yield csv_table("spectrum", (), (Column("share of the largest load", spectrum.shares), *counts))
    yield Figure("load-cases", "Forces of the load cases"), Figure("spectrum", "The rules' lifetime load spectra")
    yield Figure("classes", "Loads by ice class")
    yield only(
        REPORT,
        Heading("Working of the loads"),
        "Each formula takes the numbers above it, in the units shown. The result is in bold.",
        (calculation(load, heading) for heading, load in result.workings()),
    )


def _unit(load: Working) -> str:
    return "kN" if load.si_unit == "N" else load.unit or "million"


def _loads(result: LoadsResult) -> Table:
    rule = f"{result.rule}, "
    columns = (
        Column("key", list(result.loads), outputs=CSV),
        Column("Load", "name", csv="load"),
        Column("Symbol", "symbol", outputs=ON_PAGE),
        Column("Value", "value", _unit, csv="value"),
        Column("Unit", _unit, outputs=ON_PAGE),
        Column("unit", "si_unit", outputs=CSV),
        Column("formula", "formula", outputs=CSV),
        Column("Clause", lambda load: str(load.citation), brief=lambda text, _: text.removeprefix(rule), csv="source"),
    )
    return Table(f"Design loads for ice class {result.designed_as}", list(result.loads.values()), columns, file="loads")


def _load_cases(result: LoadsResult) -> Parts:
    for group, cases in result.cases.items():
        yield Table(_GROUPS[group], cases, (_CASE, *_HOW_MUCH, *_WHERE), titled=True)
    rows = [Row(case, group=group) for group, cases in result.cases.items() for case in cases]
    if failure := result.loads.get("f_ex"):
        place, direction = "0.8R, with the blade at its worst position", "the blade's weakest direction"
        rows.append(Row(load_case("failure", failure, None, place=place, direction=direction), group="blade"))
    source = Column("source", lambda case: str(case.working.citation))
    yield csv_table("load-cases", rows, (Column("group", "group"), _CASE, *_WHERE, *_HOW_MUCH, source))


def _classes(classes: tuple[ClassLoads, ...]) -> Parts:
    loads = (
        Column(one.heading, one.of, "", decimals(one.decimals)) for one in CLASS_COLUMNS if any(map(one.of, classes))
    )
    yield Table("The same line in every ice class", classes, (Column("Class", "label"), *loads), titled=True)
    yield csv_table("classes", classes, field_columns(ClassLoads))


def _not_computed(result: LoadsResult) -> Parts:
    alike = defaultdict(list)
    for load in result.not_computed.values():
        alike[load.why].append(load.name)
    yield only(SUMMARY, Bullets("Not computed", [f"{'; '.join(names)}\n{why}" for why, names in alike.items()]))
    columns = Column("Load", "name"), Column("Why", lambda load: load.reason or needs_in_words(load.needs))
    yield Table("Loads that apply but were not computed", list(result.not_computed.values()), columns, outputs=REPORT)
