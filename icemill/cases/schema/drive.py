"""The [drive] and [second_drive] tables."""

from typing import Annotated, Literal

from icemill.cases.schema.fields import (
    Column,
    Damping,
    Figures,
    Kind,
    Number,
    Power,
    Table,
    Time,
    Torque,
    choice,
    figures,
    key,
)

DriveKind = Annotated[
    Literal["electric", "diesel", "turbine"],
    choice(
        "electric",
        "diesel",
        "turbine",
        aliases=dict.fromkeys(("motor", "electric motor", "diesel-electric"), "electric")
        | dict.fromkeys(("engine", "diesel engine"), "diesel")
        | dict.fromkeys(("steam turbine", "gas turbine"), "turbine"),
    ),
]
Control = Annotated[Literal["power", "torque", "speed"], choice("power", "torque", "speed")]
TorqueCurve = Annotated[
    Figures | None,
    figures(
        Column("speed", Kind.SHAFT_SPEED),
        Column("torque", Kind.TORQUE, aliases=("torque limit",)),
        increasing="speed",
        not_negative=("speed", "torque"),
    ),
]


class Drive(Table):
    """The motor, engine or turbine. Torques and speeds are those of its own shaft."""

    alternatives = (("overtorque", "torque_limit", "torque_curve"),)

    kind: DriveKind = key("What turns the shaft. A diesel's own data is in `engine`.", "electric")
    power: Power | None = key("Rated power on this one propeller.", gt=0)
    overtorque: Number | None = key("Torque limit over the torque at bollard and rated power.", gt=0)
    torque_limit: Torque | None = key("Torque limit at the drive's own shaft.", gt=0)
    torque_curve: TorqueCurve = key("The maker's greatest torque against speed, which replaces the envelope.")
    peak_torque: Torque | None = key("Q_emax of the rules, at the drive's own shaft. By default, the rules' own.", gt=0)
    control: Control | None = key('What the drive holds. By default "power", or "speed" for a diesel.')
    response_time: Time = key("Time constant with which the torque follows its demand.", 0.1, ge=0)
    governor_gain: Damping | None = key(
        "The governor's torque per unit of speed error. By default, a well-damped loop.", gt=0
    )
    integral_time: Time | None = key("The governor's integral time. By default, a well-damped loop.", gt=0)
