"""The [transit] table, with its orders and ramming."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal

from pydantic import model_validator

from icemill.cases.limits import MAX_ORDERS, MAX_SIMULATED_TIME, MAX_TRACK_LENGTH
from icemill.cases.schema import si
from icemill.cases.schema.fields import Choice
from icemill.cases.schema.keys import USUAL_POWER, USUAL_SHIP_SPEED, Usual
from icemill.cases.schema.table import REQUIRED, Table, key, subtable
from icemill.cases.schema.types import Entries, Flag, Fraction, Held, Integer, Maybe, Number, OneOf
from icemill.errors import Fault

KeelModel = Annotated[Held[Literal["pressure", "rubble"]], Choice(also={"rubble": ["Malmberg"]})]
Direction = Annotated[
    Held[Literal["astern", "ahead"]], Choice(also={"astern": ["stern first"], "ahead": ["bow first"]})
]


class Order(Table):
    """An order from the bridge, given at a time or at a position. Orders are given in the sequence of their list."""

    time: Maybe[si.Time] = key("When it is given, from the start of the run.", ge=0, le=MAX_SIMULATED_TIME)
    position: Maybe[si.Length] = key("Where the leading end is when it is given.")
    power: Fraction = key(
        "Share of the rated power. A negative one drives the ship back along the track.", REQUIRED, ge=-1, le=1
    )

    def faults(self) -> Iterator[Fault]:
        if self.has("time") and self.has("position"):
            yield Fault("position", "the order has a time too; keep one of the two")
        if not self.has("time") and not self.has("position"):
            yield Fault("time", 'missing; give the order a time, such as "10 s", or a position, such as "50 m"')


class Ramming(Table):
    """With this table, a ship that slows to 0.1 m/s in unbroken ice backs off and strikes again."""

    usual: ClassVar = {"speed": USUAL_SHIP_SPEED, "run_up": Usual.metres(10, 3000)}

    allowed: Maybe[Flag] = key("Whether the ship rams. It does if this table is there, unless this is false.")
    run_up: Maybe[si.Length] = key(
        "How far behind its furthest point the ship orders full ahead. By default, two lengths.", gt=0, le=10_000
    )
    most: Integer = key("The ship is beset after so many rams.", 20, ge=1, le=1000)
    speed: Maybe[si.Speed] = key("Power is eased to hold this speed until the strike. By default it is not.", gt=0.1)

    @model_validator(mode="before")
    @classmethod
    def _never_empty(cls, keys: Any) -> Any:
        """An empty table would leave no trace among a case's values, and so none in its hash or its results."""
        return {"allowed": True} if keys == {} else keys


class Transit(Table):
    """How a transit is run."""

    usual: ClassVar = {"entry_speed": USUAL_SHIP_SPEED, "power": USUAL_POWER, "flushing": Usual(0, 1)}

    method: OneOf[Literal["fleet", "paper"]] = key(
        "Sets the defaults of the ice model: those that match real ships' speeds, or the published model as it stands.",
        "fleet",
    )
    direction: Maybe[Direction] = key(
        "Stern first or bow first. By default astern, unless `propeller.setback` is over half the ship's length."
    )
    entry_speed: Maybe[si.Speed] = key("The ship's speed at the start.", ge=0)
    keel_model: Maybe[KeelModel] = key(
        "Model of the keel's resistance, the least certain part of a transit. "
        'By default "rubble", or "pressure" under `paper`.'
    )
    keel_factor: Number = key("Factor on the keel's resistance, to calibrate it.", 1.0, ge=0)
    flushing: Maybe[Fraction] = key(
        "Share of the leading propellers' wash that is rubble. By default 0.25, or 0 under `paper`.", ge=0, le=10
    )
    channel_factor: Fraction = key(
        "Resistance in the ship's own broken channel, over that in unbroken ice.", 0.1, ge=0, le=1
    )
    shaftline: Maybe[OneOf[Literal["elastic", "rigid"]]] = key(
        "Whether the shaftline twists. By default it does, if the case has one."
    )
    inertia: Maybe[si.Inertia] = key("Total inertia at propeller speed, for a rigid run with no shaftline.", gt=0)
    power: Maybe[si.Power] = key("Power setting on each propeller at the start. By default, the rated power.", gt=0)
    order: Entries[Order] = key("Orders that change the power setting.", (), max_length=MAX_ORDERS)
    ramming: Ramming = subtable(Ramming)
    impact_case: Integer = key("The rules' excitation case that shapes the blade impacts.", 1, ge=1, le=4)
    impact_scatter: Number = key("Standard deviation of each impact's strength, whose mean is 1.", 0.0, ge=0, le=1)
    seed: Integer = key("Seed of the impacts' random strengths.", 0, ge=0, lt=2**63)
    distance: Maybe[si.Length] = key(
        "Where the run ends. By default, where the whole ship has cleared the last keel.", gt=0, le=MAX_TRACK_LENGTH
    )
    duration: Maybe[si.Time] = key("When the run ends, if it has not before.", gt=0, le=MAX_SIMULATED_TIME)
    max_duration: si.Time = key(
        "A run with no `duration` that takes longer than this is an error.", 4 * 3600.0, gt=0, le=MAX_SIMULATED_TIME
    )
    solver: OneOf[Literal["compiled", "scipy"]] = key(
        "The compiled loop, or SciPy on the same equations as a cross-check.", "compiled"
    )
    tolerance: Number = key("Relative error allowed in the peaks.", 0.002, ge=1e-6, le=0.1)

    def faults(self) -> Iterator[Fault]:
        """A position may lie behind an earlier one only if the ship has been ordered back, or to stop, in between."""
        time: float | None = None
        position: float | None = None
        for index, order in enumerate(self.order or ()):
            if order is None:
                continue
            for name, value, earlier, unit in (
                ("time", order.time, time, "s"),
                ("position", order.position, position, "m"),
            ):
                if value is not None and earlier is not None and value <= earlier:
                    found = f"found {value:g} {unit}, which is not after the {earlier:g} {unit} of an earlier order"
                    yield Fault(
                        f"order.{index}.{name}", f"{found}; list the orders in the sequence that they are given"
                    )
            time = time if order.time is None else order.time
            position = None if (order.power or 0.0) <= 0.0 else position if order.position is None else order.position
