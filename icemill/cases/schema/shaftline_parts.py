"""The masses, springs and gears of a shaftline."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal

from icemill.cases.limits import MAX_SECTIONS
from icemill.cases.schema.fields import (
    REQUIRED,
    Angle,
    Column,
    Damping,
    Density,
    Fault,
    Figures,
    Flag,
    Flexibility,
    Fraction,
    Frequency,
    Gd2,
    Inertia,
    Kind,
    Length,
    Number,
    Power,
    Pressure,
    Stiffness,
    Table,
    Text,
    Torque,
    choice,
    figures,
    key,
)

SpringKind = Annotated[
    Literal["shaft", "intermediate shaft", "thrust shaft", "propeller shaft", "crankshaft", "coupling", "damper"],
    choice(
        "shaft",
        "intermediate shaft",
        "thrust shaft",
        "propeller shaft",
        "crankshaft",
        "coupling",
        "damper",
        aliases={"flexible coupling": "coupling", "elastic coupling": "coupling", "tail shaft": "propeller shaft"},
    ),
]
DesignFeature = Annotated[
    Literal[
        "flange",
        "shrink fit",
        "tapered keyway",
        "cylindrical keyway",
        "radial hole",
        "slot",
        "thrust collar",
        "propeller end",
        "stern tube",
    ]
    | float,
    choice(
        "flange",
        "shrink fit",
        "tapered keyway",
        "cylindrical keyway",
        "radial hole",
        "slot",
        "thrust collar",
        "propeller end",
        "stern tube",
        or_number=True,
    ),
]
TwistCurve = Annotated[
    Figures | None,
    figures(
        Column("twist", Kind.ANGLE, aliases=("angle",)),
        Column("torque", Kind.TORQUE),
        increasing="twist",
        not_negative=("twist", "torque"),
    ),
]
STIFFNESS_KEYS = ("stiffness", "flexibility", "length", "section", "torque_curve")
RATIO_KEYS = ("damping_ratio", "log_decrement", "magnifier", "relative_damping")


def _bore_faults(outer: float | None, inner: float | None) -> Iterator[Fault]:
    if outer and inner and inner >= outer:
        yield Fault("inner_diameter", f"found {inner * 1e3:g} mm; it must be less than the outer, {outer * 1e3:g} mm")


class Damped(Table):
    """The ways to state the damping of a mass or a spring."""

    damping: Damping | None = key("Damping: of a spring's twisting, or of a mass's swing about the mean speed.", ge=0)
    damping_ratio: Fraction | None = key("Damping as a share of critical, ζ.", ge=0, le=1)
    log_decrement: Number | None = key("Damping as a logarithmic decrement, about 2πζ.", ge=0)
    magnifier: Number | None = key("Damping as a dynamic magnifier, M = 1/(2ζ).", ge=0.5)
    relative_damping: Number | None = key("A coupling's relative damping, ψ = 4πζ.", ge=0)
    damping_frequency: Frequency | None = key(
        "Frequency at which a damping stated as a ratio holds. By default, that of the lowest mode that works it.", gt=0
    )

    def faults(self) -> Iterator[Fault]:
        if self.has("damping_frequency") and not any(map(self.has, RATIO_KEYS)):
            yield Fault("damping_frequency", f"it has no effect; take it out, or give one of {', '.join(RATIO_KEYS)}")


class Mass(Damped):
    """One mass of the shaftline, with its values at its own speed."""

    alternatives = (("inertia", "gd2"), ("damping", *RATIO_KEYS), ("power_take_off", "torque_take_off"))

    name: Text = key("Name by which springs and gears refer to it.", REQUIRED, min_length=1)
    inertia: Inertia | None = key("Mass moment of inertia. That of a pinion may be zero.", ge=0)
    gd2: Gd2 | None = key("GD², which is four times the inertia.", ge=0)
    power_take_off: Power | None = key("Power that a generator or pump draws here at nominal speed.", ge=0)
    torque_take_off: Torque | None = key("Steady torque that a generator or pump draws here.", ge=0)

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if not self.has("inertia") and not self.has("gd2"):
            yield Fault("inertia", f'missing; give mass "{self.name}" an inertia such as "600 kg*m^2", or a gd2')


class Section(Table):
    """One step of a stepped shaft, in order from the spring's `from` end."""

    length: Length = key("Length of the step.", REQUIRED, gt=0)
    outer_diameter: Length = key("Outer diameter.", REQUIRED, gt=0)
    inner_diameter: Length = key("Diameter of the bore.", 0.0, ge=0)

    def faults(self) -> Iterator[Fault]:
        return _bore_faults(self.outer_diameter, self.inner_diameter)


class Spring(Damped):
    """A shaft, flexible coupling or damper between two masses, with its values at its own speed."""

    alternatives = (
        STIFFNESS_KEYS[:4],
        ("length", "torque_curve"),
        ("section", "torque_curve"),
        ("damping", *RATIO_KEYS),
    )

    name: Text | None = key("Name in the results. By default, the names of its ends.", min_length=1)
    from_: Text = key("The mass at one end. Torque is positive when this end leads.", REQUIRED, alias="from")
    to: Text = key("The mass at the other end.", REQUIRED)
    kind: SpringKind = key("What it is. Stress limits depend on the kind of shaft.", "shaft")

    stiffness: Stiffness | None = key("Torsional stiffness. It may be zero for a viscous damper.", ge=0)
    flexibility: Flexibility | None = key("Flexibility, which is one over the stiffness.", gt=0)
    length: Length | None = key("Length of a plain shaft, whose stiffness and inertia follow from its geometry.", gt=0)
    section: tuple[Section, ...] = key("The steps of a stepped shaft.", (), min_length=1, max_length=MAX_SECTIONS)
    torque_curve: TwistCurve = key(
        "A progressive coupling's torque against its twist, the same both ways. Modes use `stiffness` if it is given "
        "too, else the curve's slope at rated torque."
    )
    outer_diameter: Length | None = key("Outer diameter, for the stress and, with `length`, the stiffness.", gt=0)
    inner_diameter: Length = key("Diameter of the bore.", 0.0, ge=0)
    shear_modulus: Pressure = key("Shear modulus of a shaft given by its geometry.", 81e9, gt=0)
    density: Density = key("Density of a shaft given by its geometry. Zero leaves its inertia out.", 7850.0, ge=0)

    tensile_strength: Pressure | None = key("Tensile strength of the shaft, for its vibratory stress limits.", gt=0)
    alloy_steel: Flag = key("Whether it is alloy steel, whose strength counts up to 800 MPa.", False)
    design_feature: DesignFeature | None = key("The shaft's worst design feature, or its factor c_K (IACS UR M68).")
    permissible_vibratory_torque: Torque | None = key("The maker's limit for a coupling or damper, T_KW.", gt=0)
    permissible_heat_loss: Power | None = key("The maker's limit on the power that it turns into heat, P_KV.", gt=0)

    def label(self) -> str:
        """Its name in the results."""
        return self.name or f"{self.from_} - {self.to}"

    def faults(self) -> Iterator[Fault]:
        if not any(map(self.has, STIFFNESS_KEYS)) and self.kind != "damper":
            yield Fault(
                "stiffness",
                f'missing; give spring "{self.label()}" a stiffness such as "130 MN*m/rad", a flexibility, '
                "a length with an outer_diameter, sections, or a torque_curve",
            )
        elif self.stiffness == 0 and self.kind != "damper":
            yield Fault("stiffness", 'found 0; it must be more than 0, except in a spring of kind = "damper"')
        elif self.kind == "damper" and not self._is_elastic() and not self.damping:
            yield Fault("damping", 'a damper with no stiffness needs a damping such as "20 kN*m*s/rad"')
        for name in ("length", "inner_diameter"):
            if self.has(name) and not self.has("outer_diameter"):
                yield Fault("outer_diameter", f"missing; a spring with a value for {name} needs it too")
                break
        if self.has("section") and self.has("outer_diameter"):
            yield Fault("outer_diameter", "a stepped shaft has its diameters in its sections; take this one out")
        yield from super().faults()
        yield from _bore_faults(self.outer_diameter, self.inner_diameter)
        yield from self._curve_faults()

    def _is_elastic(self) -> bool:
        return self.stiffness != 0 and any(map(self.has, STIFFNESS_KEYS))

    def _curve_faults(self) -> Iterator[Fault]:
        if self.torque_curve is None:
            return
        twists, torques = self.torque_curve["twist"], self.torque_curve["torque"]
        rising = all(before < after for before, after in pairwise(torques))
        if not rising or (twists[0] == 0) != (torques[0] == 0):
            yield Fault("torque_curve", "the torque must rise with the twist, from zero torque at zero twist")


class Gear(Table):
    """Two masses in mesh."""

    from_: Text = key("The mass on one side.", REQUIRED, alias="from")
    to: Text = key("The mass on the other side.", REQUIRED)
    ratio: Number = key("Speed of `from` over the speed of `to`.", REQUIRED, ge=1e-3, le=1e3)
    backlash: Angle = key("The whole free angle of `from` while `to` is held.", 0.0, ge=0)
    mesh_stiffness: Stiffness | None = key("Stiffness of the teeth, at the speed of `from`. By default, rigid.", gt=0)
