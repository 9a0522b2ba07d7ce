"""The channel of each quantity that a transit tracks. Plain numbers, as the compiled loop indexes with them."""

# Those with a history of the same name.
POSITION, SHIP_SPEED, PROPELLER_SPEED, MEAN_SPEED, MOTOR_SPEED = range(5)
THRUST, WATER_RESISTANCE, LAYER_RESISTANCE, KEEL_RESISTANCE = range(5, 9)
HYDRODYNAMIC_TORQUE, ICE_TORQUE, IMPACT_TORQUE, MOTOR_TORQUE, POWER = range(9, 14)
ANGLE_OF_ATTACK, BACKWARD_BLADE_FORCE, FORWARD_BLADE_FORCE = range(14, 17)

# Those of which only the extremes or the integral over time are used.
ADVANCE_RATIO, AT_LIMIT, OFF_DESIGN, IN_KEEL, THRUST_IN_KEEL, TORQUE_IN_THIN_ICE, ATTACK_IN_ICE = range(17, 24)
# While a condition holds: how far the ship has come, and has still to go. Their peaks bound where it held.
AT_LIMIT_COME, AT_LIMIT_TO_GO, OFF_DESIGN_COME, OFF_DESIGN_TO_GO = range(24, 28)
COUNT = 28
