"""The ship and what it meets: the [ship], [hull], [thruster] and [ice] tables."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar

from icemill.cases.limits import MAX_RIDGES, MAX_TRACK_LENGTH
from icemill.cases.schema import si
from icemill.cases.schema.figure_tables import FigureTable, Survey, Tabulated, curve
from icemill.cases.schema.keys import USUAL_SHIP_SPEED, USUAL_TIME_CONSTANT, Usual, spelling_of
from icemill.cases.schema.table import REQUIRED, Table, key, subtable
from icemill.cases.schema.types import Also, Entries, Flag, Fraction, Integer, Maybe, Number, Text
from icemill.cases.tables import Column
from icemill.cases.tables.columns import phrases
from icemill.cases.units import Kind
from icemill.errors import Fault

Resistance = Annotated[
    Tabulated,
    curve(
        Column("speed", Kind.SPEED, ("ship speed", "V", "Vs")),
        Column("resistance", Kind.FORCE, ("total resistance", "R", "RT")),
    ),
]


class IceCapability(Table):
    """A speed that the ship keeps up in level ice at rated power. The ice's resistance is scaled to make it so."""

    usual: ClassVar = {"thickness": Usual(0.1, 5, "m", 1, if_high="were centimetres written as m?")}

    thickness: Maybe[si.Length] = key("Thickness of the level ice.", gt=0)
    speed: Maybe[si.Speed] = key("The steady speed in it.", gt=0)

    def faults(self) -> Iterator[Fault]:
        for name, other in ("thickness", "speed"), ("speed", "thickness"):
            if self.has(other) and not self.has(name):
                yield Fault(name, 'missing; a capability has both, as in { thickness = "1.5 m", speed = "3 kn" }')


class ShipBow(Table):
    """The entrance that leads going ahead. Each key that is left out is that of [ship]."""

    entrance_angle: Maybe[si.Angle] = key("Slope of the stem to the horizontal, φ.", gt=0, lt=math.pi / 2)
    waterline_angle: Maybe[si.Angle] = key("Half angle of the waterline at the bow.", gt=0, le=math.pi / 2)
    entrance_length: Maybe[si.Length] = key("Length from the stem to the parallel body.", gt=0)
    parallel_length: Maybe[si.Length] = key("Length of the parallel body.", ge=0)
    ice_capability: IceCapability = subtable(IceCapability, "The capability going ahead.")


class Ship(Table):
    """The ship. Its entrance is the end that leads: the stern, going stern first. [ship.bow] may describe the other."""

    usual: ClassVar = {
        "length": Usual.metres(8, 450),
        "breadth": Usual.metres(2.5, 80),
        "draught": Usual.metres(0.7, 28),
        "entrance_angle": Usual.degrees(5, 90),
        "waterline_angle": Usual.degrees(5, 90),
        "open_water_speed": USUAL_SHIP_SPEED,
        "added_mass": Usual(0, 0.5, if_high="it is the added share alone, so 10 % is 0.1"),
        "thrust_deduction": Usual(0, 0.4, if_high="is it 1 − t, and not t?"),
        "wake_fraction": Usual(0, 0.6, if_high="is it 1 − w, and not w?"),
    }

    displacement: Maybe[si.Mass] = key("Mass of the ship.", gt=0)
    added_mass: Fraction = key("Added mass in surge, as a share of the displacement.", 0.1, ge=0, le=2)
    length: Maybe[si.Length] = key("Length of the waterline, L.", gt=0)
    breadth: Maybe[si.Length] = key("Breadth at the waterline, B.", gt=0)
    beam: Also[Maybe[si.Length]] = spelling_of("breadth")
    draught: Maybe[si.Length] = key("Draught, T.", gt=0)
    draft: Also[Maybe[si.Length]] = spelling_of("draught")
    entrance_angle: Maybe[si.Angle] = key("Slope of the leading end to the horizontal, φ.", gt=0, lt=math.pi / 2)
    waterline_angle: Maybe[si.Angle] = key(
        "Half angle of the waterline at the leading end. By default, 35°.", gt=0, le=math.pi / 2
    )
    entrance_length: Maybe[si.Length] = key("Length from the leading end to the parallel body.", gt=0)
    parallel_length: Maybe[si.Length] = key("Length of the parallel body.", ge=0)
    propellers: Maybe[Integer] = key("Number of propellers, all alike and equally loaded.", ge=1, le=8)
    bow_propellers: Integer = key("How many of them are at the bow, and flush a keel going ahead.", 0, ge=0, le=8)
    thrust_deduction: Fraction = key("Share of the thrust that is lost to the hull.", 0.0, ge=0, lt=1)
    wake_fraction: Fraction = key("Share of the ship's speed that the water at the propeller has.", 0.0, ge=0, lt=1)
    open_water_speed: Maybe[si.Speed] = key("Steady speed in open water at rated power.", gt=0)
    resistance: Resistance = key("Open-water resistance. By default it is quadratic, and fixed by `open_water_speed`.")
    ice_capability: IceCapability = subtable(IceCapability)
    bow: ShipBow = subtable(ShipBow)

    def faults(self) -> Iterator[Fault]:
        lengths = {"": (self.entrance_length, self.parallel_length)}
        if self.bow and (self.bow.entrance_length or self.bow.parallel_length):
            lengths["bow."] = self.bow.entrance_length, self.bow.parallel_length
        for table, (entrance, parallel) in lengths.items():
            ends = (entrance or self.entrance_length or 0) + (
                (self.parallel_length if parallel is None else parallel) or 0
            )
            if self.length and ends > self.length * (1 + 1e-9):
                yield Fault(
                    f"{table}parallel_length" if parallel else f"{table}entrance_length",
                    f"entrance and parallel body add up to {ends:g} m; they must fit in ship.length, {self.length:g} m",
                )
        if self.propellers and (self.bow_propellers or 0) > self.propellers:
            found = f"found {self.bow_propellers}, but ship.propellers is {self.propellers}"
            yield Fault("bow_propellers", f"{found}; that counts all propellers, those at the bow too")


_RIGHT_ANGLE = math.pi / 2 + 1e-12
BowParts = Annotated[
    Tabulated,
    FigureTable(
        Column("position", Kind.LENGTH),
        Column("waterline_angle", Kind.ANGLE),
        Column("frame_angle", Kind.ANGLE),
        not_negative=("position", "waterline_angle", "frame_angle"),
        min_rows=4,
    ),
]
BowPoints = Annotated[
    Tabulated,
    FigureTable(
        Column("position", Kind.LENGTH),
        Column("half_breadth", Kind.LENGTH, ("half beam",)),
        not_negative=("position", "half_breadth"),
    ),
]


class Bow(Table):
    """The bow at one ice waterline."""

    stem_angle: Maybe[si.Angle] = key("Rake of the stem to the horizontal, γ or φ₁.", gt=0, le=_RIGHT_ANGLE)
    bow_length: Maybe[si.Length] = key("Length of the bow.", gt=0)
    bow_rake: Maybe[si.Angle] = key("Rake of the bow at a quarter of the breadth, φ₂.", gt=0, le=_RIGHT_ANGLE)
    waterline_angle: Maybe[si.Angle] = key(
        "Angle of the waterline at a quarter of the breadth, α.", gt=0, le=_RIGHT_ANGLE
    )
    bow_waterplane_area: Maybe[si.Area] = key("Waterplane area of the bow, A_wf.", gt=0)


class LowerWaterline(Bow):
    """The hull at the lower ice waterline, for the minimum power."""

    draught: Maybe[si.Length] = key("Draught.", gt=0)
    draft: Also[Maybe[si.Length]] = spelling_of("draught")
    parallel_length: Maybe[si.Length] = key("Length of the parallel body.", ge=0)


class Equipment(Table):
    """A piece of equipment whose fastening accelerations are wanted."""

    name: Text = key("What it is.", REQUIRED)
    position: si.Length = key("Its distance from the waterline's aft end.", REQUIRED, ge=0)
    height: si.Length = key("Its height above the waterline; negative below.", REQUIRED)


class Hull(Bow):
    """The bow at the upper ice waterline, as the class rules describe it. The main dimensions are in `ship`."""

    alternatives = (("bow_shape", "bow_points"),)

    bulb: Flag = key("Whether the bow has a bulb. The minimum power then takes 90° for the stem's rake.", False)
    waterplane_area: Maybe[si.Area] = key("Waterplane area of the whole ship, A_wp.", gt=0)
    bow_shape: Maybe[Number] = key("Exponent c_eb of the bow's waterline: 0 is flat, and 1 a wedge.", ge=0, le=1)
    bow_points: BowPoints = key(
        "Two points of the bow's waterline, with positions from aft. They give a polar bow's shape and length."
    )
    bow_parts: BowParts = key("The middles of the bow's four equal parts, from aft. The frame angle is the normal one.")
    brackish: Flag = key("Whether the polar class's flexural factor is that of brackish water.", False)
    breaks_ice_astern: Maybe[Flag] = key("By default, true for an icebreaker and for a ship run stern first.")
    lower: LowerWaterline = subtable(LowerWaterline)
    equipment: Entries[Equipment] = key("Equipment to fasten.", ())

    def faults(self) -> Iterator[Fault]:
        if self.bow_points is not None and (rows := len(self.bow_points["position"])) != 2:
            yield Fault("bow_points", f"found {rows} rows; give two points")
        if (parts := self.bow_parts) is None:
            return
        if (rows := len(parts["position"])) != 4:
            yield Fault("bow_parts", f"found {rows} rows; give one for each of the bow's four parts")
        if (steepest := max(*parts["waterline_angle"], *parts["frame_angle"])) > _RIGHT_ANGLE:
            yield Fault("bow_parts", f"found an angle of {math.degrees(steepest):g} deg; none may pass 90 deg")


class Thruster(Table):
    """The body of a pod or geared thruster."""

    alternatives = (("end_cap_radius", "end_cap_area"),)

    pod_diameter: Maybe[si.Length] = key("Largest diameter of the pod.", gt=0, le=100)
    pod_length: Maybe[si.Length] = key("Length of the pod.", gt=0)
    strut_width: Maybe[si.Length] = key("Width of the strut, across the flow.", gt=0)
    strut_length: Maybe[si.Length] = key("Length of the strut, along the flow.", gt=0)
    strut_height: Maybe[si.Length] = key("Height of the strut.", gt=0)
    steering_arm: Maybe[si.Length] = key("Distance from the propeller plane to the steering axis.", gt=0)
    frontal_area: Maybe[si.Area] = key("Frontal area of pod, strut and nozzle.", gt=0)
    side_area: Maybe[si.Area] = key("True projected side area. By default, from pod, strut and nozzle.", gt=0)
    end_cap_radius: Maybe[si.Length] = key("Radius of the pod's spherical end cap. By default, the pod's radius.", gt=0)
    end_cap_area: Maybe[si.Area] = key("Area that a block strikes on an end cap that is not spherical.", gt=0)
    nozzle_diameter: Maybe[si.Length] = key("Outer diameter of the nozzle.", gt=0)
    nozzle_length: Maybe[si.Length] = key("Length of the nozzle.", gt=0)
    nozzle_thickness: Maybe[si.Length] = key("Thickness of the nozzle's profile.", gt=0)
    pushes_and_pulls: Flag = key("Whether the unit works both pushing and pulling, for the ABS load cases.", False)
    ice_speed: Maybe[si.Speed] = key(
        "The ship's real speed in ice, agreed with the society. It replaces all the rules' impact and ridge speeds.",
        gt=0,
    )
    load_angle: si.Angle = key(
        "Angle below the horizontal of ABS's L3 and T3, which the hull's shape sets between 15° and 45°.",
        math.radians(30),
        ge=math.radians(15) - 1e-9,
        le=math.radians(45) + 1e-9,
    )
    steering_motors: Maybe[Integer] = key("Number of steering motors.", ge=1)
    steering_force: Maybe[si.Force] = key("Tangential force of one steering motor on the gear ring, at relief.", gt=0)
    steering_ring_radius: Maybe[si.Length] = key("Pitch radius of the steering gear's ring.", gt=0)
    off_centre_arm: Maybe[si.Length] = key("Distance from ABS's off-centre load T2 to the steering axis.", gt=0)


_USUAL_KEEL = Usual.metres(0.05, 50)
_DEEPEST_BETWEEN_KEELS = 10.0  # m
_ALONG = "along track, along the track, along transect, along profile"
_POSITIONS = phrases(
    "position, distance, dist, x, chainage, Distanz", f"track, horizontal, cumulative, {_ALONG}", _ALONG
)
_DEPTHS = (
    *phrases("draught, draft, Tiefgang", "ice, sea ice, keel, ice keel, ridge, total, measured", "of ice, depth"),
    *phrases("keel depth, keel", "ice, ridge", "below waterline"),
    *("depth of keel", "ice depth", "ice bottom", "ice bottom depth", "ice underside", "Kieltiefe", "Eistiefgang"),
)
_MAY_BE_THE_KEEL = (
    r"^(?!.*(?:ship|vessel|err|std|flag|thick|width|angle|conc|temp|free|surface|sail|type|number|\b(?:no|id)\b))"
    r".*(?:dra(?:f|ugh)t|keel|underside|(?<![a-z])ice)"
)
KeelProfile = Annotated[
    Tabulated,
    Survey(
        Column("position", Kind.LENGTH, (*_POSITIONS, "along track")),
        # A bare depth may be the sonar's own, or the sea's.
        Column("depth", Kind.LENGTH, _DEPTHS, rivals=_MAY_BE_THE_KEEL),
        noise=0.5,
        most=_USUAL_KEEL.high,
    ),
]


def _past_the_track(name: str, end: float) -> Iterator[Fault]:
    if end > MAX_TRACK_LENGTH:
        yield Fault(name, f"it ends at {end / 1e3:g} km; the limit of the track is {MAX_TRACK_LENGTH / 1e3:g} km")


class Ridge(Table):
    """One ridge, whose keel is a trapezoid. Where ridges overlap, the deeper counts."""

    usual: ClassVar = {"keel_depth": _USUAL_KEEL, "keel_angle": Usual.degrees(3, 90)}

    position: si.Length = key("Distance along the track from the start to the keel's middle.", REQUIRED)
    keel_depth: si.Length = key("Depth of the keel below the waterline.", REQUIRED, ge=0)
    keel_angle: si.Angle = key("Slope of the keel's sides to the horizontal.", REQUIRED, gt=0, lt=math.pi / 2)
    bottom_width: si.Length = key("Width of the keel's flat bottom.", 0.0, ge=0)

    def half_width(self) -> float:
        """Distance from the keel's middle to either toe, in m."""
        return self.bottom_width / 2 + self.keel_depth / math.tan(self.keel_angle)

    def faults(self) -> Iterator[Fault]:
        return _past_the_track("", self.position + self.half_width())


class Ice(Table):
    """The ice along the track, and how it loads the propeller."""

    alternatives = (("ridge", "profile"),)
    usual: ClassVar = {
        "strength": Usual(0.8, 10, "MPa", 1e6, "is it the flexural strength, or MPa written as kPa?", "is it in kPa?"),
        "level_thickness": Usual(0.01, 6, "m", 1, if_high="were centimetres written as m?"),
        "consolidated_thickness": Usual(0.05, 10, "m", 1, if_high="is it the keel's depth, or in centimetres?"),
        "build_up_time": USUAL_TIME_CONSTANT,
    }

    strength: si.Pressure = key("Strength of sea ice in the milling formulas, σ.", 2.1e6, gt=0)
    fresh_water: Flag = key("Whether it is fresh-water ice, which is 1.25 times as strong as `strength`.", False)
    level_thickness: si.Length = key("Thickness of the level ice around the ridges.", 0.0, ge=0)
    consolidated_thickness: Maybe[si.Length] = key("Thickness of a ridge's solid layer.", ge=0)
    build_up_time: si.Time = key("Time constant with which the milling torque builds up.", 0.5, ge=0)
    keel_contact_factor: Number = key("K_S in a keel, published as 1.0 to 1.1.", 1.05, gt=0)
    sheet_contact_factor: Number = key("K_S in sheet ice, published as 1.25 to 1.4.", 1.3, gt=0)
    sheet_milling: Maybe[Fraction] = key(
        "Share of the greatest milling torque that is met in level ice. By default 0, or 1 under `paper`.", ge=0, le=1
    )
    keel_milling: Fraction = key("Share of the greatest milling torque that is met in a keel.", 1.0, ge=0, le=1)
    feed_speed: Maybe[si.Speed] = key(
        "Below this ship speed the milling torque falls with it. By default 2 kn, or 0 under `paper`.", ge=0
    )
    ridge: Entries[Ridge] = key("The ridges along the track.", (), max_length=MAX_RIDGES)
    profile: KeelProfile = key("Measured depth of the keel along the track, in place of ridges.")

    def faults(self) -> Iterator[Fault]:
        return _past_the_track("profile", self.profile["position"][-1] if self.profile else 0.0)

    def implausible(self) -> Iterator[Fault]:
        yield from super().implausible()
        deepest = replace(
            _USUAL_KEEL, if_high="are the depths in centimetres, or is this a code for a missing reading?"
        )
        if self.profile and (warning := deepest.warning(max(self.profile["depth"]))):
            yield Fault("profile", f"its greatest depth of {warning}")
        elif self.profile and (least := min(self.profile["depth"])) > _DEEPEST_BETWEEN_KEELS:
            yield Fault(
                "profile",
                f"it is nowhere shallower than {least:g} m; is this the depth of the sonar or of the sea? If another "
                'column has the keel, say so beside the file\'s name, as in columns = { depth = "its heading" }',
            )
