"""The [transit] table."""

from typing import Annotated, Literal

from icemill.cases.limits import MAX_SIMULATED_TIME, MAX_TRACK_LENGTH
from icemill.cases.schema.fields import Inertia, Integer, Length, Number, Power, Speed, Table, Time, choice, key

KeelModel = Annotated[Literal["pressure", "rubble"], choice("pressure", "rubble", aliases={"Malmberg": "rubble"})]
LineModel = Annotated[Literal["elastic", "rigid"], choice("elastic", "rigid")]
Solver = Annotated[Literal["compiled", "scipy"], choice("compiled", "scipy")]


class Transit(Table):
    """How a ridge transit is run."""

    entry_speed: Speed | None = key("The ship's speed at the start.", ge=0)
    keel_model: KeelModel = key("Model of the keel's resistance, the least certain part of a transit.", "pressure")
    keel_factor: Number = key("Factor on the keel's resistance, to calibrate it.", 1.0, ge=0)
    shaftline: LineModel | None = key("Whether the shaftline twists. By default it does, if the case has one.")
    inertia: Inertia | None = key("Total inertia at propeller speed, for a rigid run with no shaftline.", gt=0)
    power: Power | None = key("Power setting on each propeller. By default, the rated power.", gt=0)
    impact_case: Integer = key("The rules' excitation case that shapes the blade impacts.", 1, ge=1, le=4)
    impact_scatter: Number = key("Standard deviation of each impact's strength, whose mean is 1.", 0.0, ge=0, le=1)
    seed: Integer = key("Seed of the impacts' random strengths.", 0, ge=0, lt=2**63)
    distance: Length | None = key(
        "Where the run ends. By default, where the whole ship has cleared the last keel.", gt=0, le=MAX_TRACK_LENGTH
    )
    max_duration: Time = key("Longest time to simulate.", 4 * 3600.0, gt=0, le=MAX_SIMULATED_TIME)
    solver: Solver = key("The compiled loop, or SciPy on the same equations as a cross-check.", "compiled")
    tolerance: Number = key("Relative error allowed in the peaks.", 0.002, ge=1e-6, le=0.1)
