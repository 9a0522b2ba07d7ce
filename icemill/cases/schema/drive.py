"""The [drive], [second_drive] and [engine] tables."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from icemill.cases.schema import si
from icemill.cases.schema.fields import Choice, Reader
from icemill.cases.schema.figure_tables import Figures, FigureTable, Tabulated, curve
from icemill.cases.schema.keys import USUAL_POWER, USUAL_TIME_CONSTANT, Usual, spelling_of
from icemill.cases.schema.table import Table, key
from icemill.cases.schema.types import Also, AnyForm, Flag, Fraction, Held, Integer, Many, Maybe, Number, OneOf, Text
from icemill.cases.tables import Column
from icemill.cases.tables.columns import phrases
from icemill.cases.units import Kind
from icemill.errors import Fault

DriveKind = Annotated[
    Held[Literal["electric", "diesel", "turbine"]],
    Choice(
        also={
            "electric": ["motor", "electric motor", "diesel-electric"],
            "diesel": ["engine", "diesel engine"],
            "turbine": ["steam turbine", "gas turbine"],
        }
    ),
]
Control = OneOf[Literal["power", "torque", "speed"]]
TorqueCurve = Annotated[
    Tabulated,
    curve(
        Column("speed", Kind.SHAFT_SPEED, aliases=phrases("speed, n", "motor, engine, shaft")),
        Column("torque", Kind.TORQUE, aliases=phrases("torque, torque limit", "max, maximum, motor, engine")),
    ),
]


class Drive(Table):
    """The motor, engine or turbine. Torques and speeds are those of its own shaft."""

    alternatives = (("overtorque", "torque_limit", "torque_curve"),)
    usual: ClassVar = {
        "power": USUAL_POWER,
        "overtorque": Usual(1, 4, "", 1, "it is the whole limit, so 50 % over is 1.5", "is it a percentage?"),
        "response_time": USUAL_TIME_CONSTANT,
    }

    kind: DriveKind = key("What turns the shaft. A diesel's own data is in `engine`.", "electric")
    power: Maybe[si.Power] = key("Rated power on this one propeller.", gt=0)
    mcr: Also[Maybe[si.Power]] = spelling_of("power")
    overtorque: Maybe[Number] = key("Torque limit over the torque at bollard and rated power.", gt=0)
    torque_limit: Maybe[si.Torque] = key("Torque limit at the drive's own shaft.", gt=0)
    torque_curve: TorqueCurve = key("The maker's greatest torque against speed, which replaces the envelope.")
    peak_torque: Maybe[si.Torque] = key(
        "Q_emax of the rules, at the drive's own shaft. By default from `torque_curve`, or else the rules' own.", gt=0
    )
    control: Maybe[Control] = key('What the drive holds. By default "power", or "speed" for a diesel.')
    max_speed: Maybe[si.ShaftSpeed] = key(
        "The drive gives up torque to keep below this. By default 105 % of `propeller.nominal_speed`, if given.", gt=0
    )
    reversal_time: si.Time = key("Time for the power setting to go from full ahead to full astern.", 20.0, gt=0)
    continuous_torque: Maybe[si.Torque] = key(
        "Rated torque, for `overload_time`. By default that of rated power at nominal speed, or else at bollard.", gt=0
    )
    overload_time: Maybe[si.Time] = key("How long the drive may give more than its rated torque.", gt=0)
    damps_vibration: Flag = key(
        "Whether a motor's or turbine's control reads its own speed, and so damps the line. Else it reads the mean.",
        False,
    )
    response_time: si.Time = key("Time constant with which the torque follows its demand.", 0.1, ge=0)
    governor_gain: Maybe[si.Damping] = key(
        "The governor's torque per unit of speed error. By default, a well-damped loop.", gt=0
    )
    integral_time: Maybe[si.Time] = key("The governor's integral time. By default, a well-damped loop.", gt=0)


MAX_THROWS = 24
MAX_ORDER = 48


class FiringOrder(Reader):
    """Cylinder numbers as a list or as the maker writes them, held as "1-5-3-6-2-4"."""

    allowed = 'cylinder numbers such as "1-5-3-6-2-4"'

    def read(self, value: Any) -> str:
        text = " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        if not re.fullmatch(r"\s*[0-9]{1,3}([\s,–—−-]+[0-9]{1,3})*\s*", text):
            raise ValueError(f"write {self.allowed}; for a V engine, those of one bank")
        numbers = [int(number) for number in re.findall("[0-9]+", text)]
        # Makers often close the round with the first cylinder again.
        if len(numbers) > 1 and numbers[0] == numbers[-1]:
            numbers.pop()
        if sorted(numbers) != list(range(1, len(numbers) + 1)):
            raise ValueError(f"it must name each cylinder from 1 to {len(numbers)} once")
        return "-".join(map(str, numbers))


Order = Annotated[AnyForm[str | None], FiringOrder()]
Harmonics = Annotated[
    Tabulated,
    FigureTable(
        Column(
            "mean_pressure",
            Kind.PRESSURE,
            aliases=("mean indicated pressure", "mip", "imep", "pmi", "pi"),
            carried=True,
        ),
        Column("order", Kind.NUMBER, aliases=("harmonic order", "harmonic", "engine order", "Ordnung")),
        Column("sine", Kind.PRESSURE, aliases=("sin",), required=False),
        Column("cosine", Kind.PRESSURE, aliases=("cos",), required=False),
        Column("amplitude", Kind.PRESSURE, required=False),
        Column("phase", Kind.ANGLE, required=False),
        not_negative=("mean_pressure", "order", "amplitude"),
    ),
]
_CYLINDER_PRESSURES = phrases(
    "pressure, cylinder pressure, cyl pressure, in-cylinder pressure, p, p cyl, Zylinderdruck",
    "absolute, abs, gauge",
    "abs, gauge",
)
PressureCurve = Annotated[
    Tabulated,
    FigureTable(
        Column(
            "angle",
            Kind.ANGLE,
            aliases=("crank angle", "crankshaft angle", "CA", "Kurbelwinkel", "phi", "φ", "theta", "θ"),
        ),
        Column("pressure", Kind.GAUGE_PRESSURE, aliases=_CYLINDER_PRESSURES),
        Column("load", None, required=False, carried=True),
        min_rows=24,
    ),
]
GAS_KEYS = ("harmonics", "pressure_curve")
CYCLE_KEYS = ("compression_ratio", "charge_pressure", "peak_pressure")
FIRING_KEYS = ("firing_order", "firing_angles")


class EngineData(Table):
    """One diesel engine. Its power, torque limit and governor are in its drive's table."""

    alternatives = (FIRING_KEYS, *((*GAS_KEYS, name) for name in CYCLE_KEYS))

    strokes: Maybe[Integer] = key("Strokes to a working cycle: 2 or 4.")
    cylinders: Many[Text] = key(
        "The mass of each crank throw, from cylinder 1 on. A V engine's throw carries two cylinders.",
        (),
        max_length=MAX_THROWS,
    )
    firing_order: Order = key("The order in which one bank fires, at equal intervals.")
    firing_angles: Many[si.Angle] = key(
        "For unequal intervals: the crank angle at which each of `cylinders` fires.", (), max_length=MAX_THROWS
    )
    bank_delay: Maybe[si.Angle] = key(
        "Makes it a V engine: the crank angle from an A cylinder's firing to that of the B cylinder on its throw. "
        "It is the V angle, or in many four-stroke engines 360° more."
    )
    bore: Maybe[si.Length] = key("Cylinder diameter.", gt=0)
    stroke: Maybe[si.Length] = key("Piston stroke, which is twice the crank radius.", gt=0)
    rod_length: Maybe[si.Length] = key("Length of the connecting rod between its centres.", gt=0)
    reciprocating_mass: Maybe[si.Mass] = key("Reciprocating mass of one cylinder.", ge=0)
    mechanical_efficiency: Fraction = key("Effective over indicated power, at rated load.", 0.9, ge=0.5, le=1)

    harmonics: Harmonics = key(
        "The maker's harmonics of tangential gas pressure, at two or more mean indicated pressures: sine and cosine, "
        "or amplitude × sin(order × θ + phase), with θ from firing top dead centre. Without the reciprocating mass."
    )
    pressure_curve: PressureCurve = key(
        "Gauge pressure in a cylinder over one cycle, against the crank angle from firing top dead centre. "
        "For several curves, name each in `load`."
    )
    compression_ratio: Number = key("For the ideal cycle, which stands in for both tables.", 15.0, ge=5, le=40)
    charge_pressure: Maybe[si.AbsolutePressure] = key(
        "For the ideal cycle: absolute charge air pressure at rated load.", ge=9e4
    )
    peak_pressure: Maybe[si.AbsolutePressure] = key(
        "For the ideal cycle: highest cylinder pressure at rated load.", gt=0
    )
    highest_order: Maybe[Number] = key(
        "Highest order counted. By default, all of the maker's; else 16 for two strokes and 12 for four.",
        ge=1,
        le=MAX_ORDER,
    )

    turbocharger_lag: si.Time = key(
        "Time constant with which the air supply follows the load; 0 s for none.", 2.0, ge=0
    )
    load_step: Fraction = key("Share of its largest torque that it can add before the air follows.", 1 / 3, gt=0, le=1)

    def faults(self) -> Iterator[Fault]:
        if self.strokes not in (None, 2, 4):
            yield Fault("strokes", f"found {self.strokes}; write 2 or 4")
        if self.stroke and self.rod_length and self.rod_length < 0.75 * self.stroke:
            found = f"found {self.rod_length * 1e3:g} mm, too short for a stroke of {self.stroke * 1e3:g} mm"
            yield Fault("rod_length", f"{found}; a rod is usually 1 to 2.5 strokes long")
        if self.harmonics is not None:
            yield from _harmonic_faults(self.harmonics)


class Engine(EngineData):
    """A diesel engine's own data. Its power, torque limit and governor are in `drive`."""

    second: EngineData | None = key(
        "The engine of `second_drive`. It needs its own `cylinders`; other keys left out are those of `engine`."
    )


def _harmonic_faults(table: Figures) -> Iterator[Fault]:
    given = {name for name in ("sine", "cosine", "amplitude", "phase") if name in table and None not in table[name]}
    if not given >= {"sine", "cosine"} and not given >= {"amplitude", "phase"}:
        yield Fault("harmonics", "give every row a sine and a cosine, or every row an amplitude and a phase")
    if max(table["order"]) > MAX_ORDER:
        yield Fault("harmonics", f"found order {max(table['order']):g}; leave out the orders above {MAX_ORDER}")
