"""The masses, springs and gears of a case's shaftline. Each reader takes the dotted key of its list entry."""

from collections.abc import Callable
from typing import Literal

from icemill.cases.inputs import Inputs
from icemill.models.damping import ratio_from_decrement, ratio_from_magnifier, ratio_from_relative_damping
from icemill.models.shaftline import Gear, Mass, Section, Spring, round_section

_AS_DAMPING_RATIO: dict[str, Callable[[float], float]] = {
    "damping_ratio": float,
    "log_decrement": ratio_from_decrement,
    "magnifier": ratio_from_magnifier,
    "relative_damping": ratio_from_relative_damping,
}
_ROLES: dict[str, Literal["coupling", "damper"]] = {"coupling": "coupling", "damper": "damper"}


def _read_damping(inputs: Inputs, part: str) -> tuple[float, float, float | None]:
    """A part's dashpot, its damping ratio however that is stated, and the frequency at which the ratio holds."""
    for name, convert in _AS_DAMPING_RATIO.items():
        if (stated := inputs.optional_number(f"{part}.{name}")) is not None:
            return 0.0, convert(stated), inputs.optional_number(f"{part}.damping_frequency")
    return inputs.optional_number(f"{part}.damping") or 0.0, 0.0, None


def read_mass(inputs: Inputs, part: str) -> Mass:
    """A mass, without any entrained water."""
    gd2 = inputs.optional_number(f"{part}.gd2")
    inertia = inputs.number(f"{part}.inertia") if gd2 is None else gd2 / 4
    return Mass(inputs.text(f"{part}.name"), inertia, *_read_damping(inputs, part))


def read_gear(inputs: Inputs, part: str) -> Gear:
    """A gear mesh."""
    return Gear(
        source=inputs.text(f"{part}.from"),
        target=inputs.text(f"{part}.to"),
        ratio=inputs.number(f"{part}.ratio"),
        backlash=inputs.number(f"{part}.backlash"),
        mesh_stiffness=inputs.optional_number(f"{part}.mesh_stiffness"),
    )


def read_spring(inputs: Inputs, part: str, name: str) -> Spring:
    """A spring. One that is given by its torque curve alone has zero stiffness until its working point is known."""
    damping, ratio, frequency = _read_damping(inputs, part)
    return Spring(
        name=name,
        source=inputs.text(f"{part}.from"),
        target=inputs.text(f"{part}.to"),
        sections=_read_sections(inputs, part),
        damping=damping,
        damping_ratio=ratio,
        damping_frequency=frequency,
        curve=_read_curve(inputs, part),
        role=_ROLES.get(inputs.text(f"{part}.kind"), "shaft"),
    )


def _read_sections(inputs: Inputs, part: str) -> tuple[Section, ...]:
    steps = [f"{part}.section.{index}" for index in range(inputs.count(f"{part}.section"))]
    if steps or inputs.given(f"{part}.length"):
        material = inputs.number(f"{part}.shear_modulus"), inputs.number(f"{part}.density")
        return tuple(round_section(*_read_geometry(inputs, step), *material) for step in steps or [part])
    flexibility = inputs.optional_number(f"{part}.flexibility")
    stiffness = 1 / flexibility if flexibility else inputs.optional_number(f"{part}.stiffness") or 0.0
    outer = inputs.optional_number(f"{part}.outer_diameter")
    return (Section(stiffness, 0.0, outer, inputs.number(f"{part}.inner_diameter") if outer else 0.0),)


def _read_geometry(inputs: Inputs, step: str) -> tuple[float, float, float]:
    length, outer, inner = (inputs.number(f"{step}.{name}") for name in ("length", "outer_diameter", "inner_diameter"))
    return length, outer, inner


def _read_curve(inputs: Inputs, part: str) -> tuple[tuple[float, float], ...]:
    table = inputs.optional_table(f"{part}.torque_curve")
    if table is None:
        return ()
    return ((0.0, 0.0), *(point for point in zip(table["twist"], table["torque"], strict=True) if point[0] > 0))
