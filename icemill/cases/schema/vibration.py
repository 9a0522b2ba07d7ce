"""The [torsion.vibration] table."""

from icemill.cases.schema.fields import Flag, Fraction, ShaftSpeed, Table, key


class Vibration(Table):
    """Steady vibration: the response in open water, and the rules' frequency-domain method in ice."""

    lowest_speed: ShaftSpeed | None = key(
        "Lowest propeller speed of the operating range. By default, a fifth of the nominal speed.", gt=0
    )
    blade_excitation: Fraction = key(
        "Amplitude of the propeller's first blade order in open water, over its mean torque.", 0.06, ge=0, le=1
    )
    second_blade_excitation: Fraction = key("The same for twice the blade order.", 0.02, ge=0, le=1)
    zero_pitch_torque: Fraction = key(
        "A controllable propeller's torque at zero pitch, over that at full pitch and the same speed.", 0.15, gt=0, le=1
    )
    drive_damping: Flag = key("Whether the drive's control damps the vibration, as in a time-domain run.", False)
