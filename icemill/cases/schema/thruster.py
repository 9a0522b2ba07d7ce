"""The [thruster] table."""

import math

from icemill.cases.schema.fields import Angle, Area, Flag, Force, Integer, Length, Speed, Table, key


class Thruster(Table):
    """The body of a pod or geared thruster."""

    alternatives = (("end_cap_radius", "end_cap_area"),)

    pod_diameter: Length | None = key("Largest diameter of the pod.", gt=0, le=100)
    pod_length: Length | None = key("Length of the pod.", gt=0)
    strut_width: Length | None = key("Width of the strut, across the flow.", gt=0)
    strut_length: Length | None = key("Length of the strut, along the flow.", gt=0)
    strut_height: Length | None = key("Height of the strut.", gt=0)
    steering_arm: Length | None = key("Distance from the propeller plane to the steering axis.", gt=0)
    frontal_area: Area | None = key("Frontal area of pod, strut and nozzle.", gt=0)
    side_area: Area | None = key("True projected side area. By default, from pod, strut and nozzle.", gt=0)
    end_cap_radius: Length | None = key("Radius of the pod's spherical end cap. By default, the pod's radius.", gt=0)
    end_cap_area: Area | None = key("Area that a block strikes on an end cap that is not spherical.", gt=0)
    nozzle_diameter: Length | None = key("Outer diameter of the nozzle.", gt=0)
    nozzle_length: Length | None = key("Length of the nozzle.", gt=0)
    nozzle_thickness: Length | None = key("Thickness of the nozzle's profile.", gt=0)
    pushes_and_pulls: Flag = key("Whether the unit works both pushing and pulling, for the ABS load cases.", False)
    ice_speed: Speed | None = key(
        "The ship's real speed in ice, agreed with the society. It replaces all the rules' impact and ridge speeds.",
        gt=0,
    )
    load_angle: Angle = key(
        "Angle below the horizontal of ABS's L3 and T3, which the hull's shape sets between 15° and 45°.",
        math.radians(30),
        ge=math.radians(15) - 1e-9,
        le=math.radians(45) + 1e-9,
    )
    steering_motors: Integer | None = key("Number of steering motors.", ge=1)
    steering_force: Force | None = key("Tangential force of one steering motor on the gear ring, at relief.", gt=0)
    steering_ring_radius: Length | None = key("Pitch radius of the steering gear's ring.", gt=0)
    off_centre_arm: Length | None = key("Distance from ABS's off-centre load T2 to the steering axis.", gt=0)
