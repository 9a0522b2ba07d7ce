"""The [thruster] table."""

from icemill.cases.schema.fields import Area, Length, Table, key


class Thruster(Table):
    """The body of a pod or geared thruster."""

    pod_diameter: Length | None = key("Largest diameter of the pod.", gt=0)
    pod_length: Length | None = key("Length of the pod.", gt=0)
    strut_width: Length | None = key("Width of the strut, across the flow.", gt=0)
    strut_length: Length | None = key("Length of the strut, along the flow.", gt=0)
    strut_height: Length | None = key("Height of the strut.", gt=0)
    steering_arm: Length | None = key("Distance from the propeller plane to the steering axis.", gt=0)
    frontal_area: Area | None = key("Frontal area of pod, strut and nozzle.", gt=0)
