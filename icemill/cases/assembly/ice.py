"""The ice of a case: what lies along the track, and how the propeller mills it."""

from icemill.cases.assembly.propeller import PITCH_KEYS, read_pitch_ratio
from icemill.cases.assembly.section import computed_profile_factor, section_key
from icemill.cases.assembly.shaftline import points
from icemill.cases.inputs import KEY, Inputs, Keys
from icemill.models import milling as model
from icemill.models.ice import IceTrack, Ridge

PROFILE_FACTORS = {"blunt": model.BLUNT_PROFILE, "sharp": model.SHARP_PROFILE}


def has_keels(inputs: Inputs) -> bool:
    return bool(inputs.case.ice.ridge or inputs.case.ice.profile)


def track_keys(inputs: Inputs) -> Keys:
    return (KEY.ice.consolidated_thickness,) if has_keels(inputs) else ()


def read_track(inputs: Inputs) -> IceTrack:
    inputs.require(*track_keys(inputs))
    ice = inputs.read.ice
    return IceTrack(
        level_thickness=ice.level_thickness,
        consolidated_thickness=ice.consolidated_thickness or 0.0,
        ridges=tuple(Ridge(one.position, one.keel_depth, one.keel_angle, one.bottom_width) for one in ice.ridge),
        profile=points(ice.profile, "position", "depth"),
    )


def milling_keys(inputs: Inputs) -> Keys:
    keys = (KEY.propeller.diameter, PITCH_KEYS, KEY.propeller.blade_thickness)
    return (*keys, KEY.propeller.hub_diameter) if inputs.given(KEY.propeller.forward_force_factor) else keys


def read_milling(inputs: Inputs) -> model.Milling:
    """The blades and the ice that they cut. It needs no ship and no track."""
    inputs.require(*milling_keys(inputs))
    propeller = inputs.read.propeller
    milling = model.Milling(
        diameter=inputs.need(KEY.propeller.diameter),
        pitch_ratio=read_pitch_ratio(inputs),
        blade_thickness=inputs.need(KEY.propeller.blade_thickness),
        profile_factor=_read_profile_factor(inputs),
        strength=read_ice_strength(inputs),
        keel_factor=_read_contact_factor(inputs, KEY.ice.keel_contact_factor, *model.KEEL_FACTOR_RANGE),
        sheet_factor=_read_contact_factor(inputs, KEY.ice.sheet_contact_factor, *model.SHEET_FACTOR_RANGE),
        build_up_time=inputs.read.ice.build_up_time,
        blade_width=propeller.mean_chord_ratio,
        setback=propeller.setback,
    )
    if (forward := propeller.forward_force_factor) is None:
        return milling
    tip_chord, hub_diameter = inputs.need(KEY.propeller.chord_095), inputs.need(KEY.propeller.hub_diameter)
    return milling._replace(forward_factor=forward, tip_chord=tip_chord, hub_diameter=hub_diameter)


def read_ice_strength(inputs: Inputs) -> float:
    return inputs.need(KEY.ice.strength) * (model.FRESH_ICE_FACTOR if inputs.read.ice.fresh_water else 1.0)


def _read_profile_factor(inputs: Inputs) -> float:
    profile = inputs.read.propeller.profile
    if not isinstance(profile, str):
        return profile
    if profile == "section":
        return computed_profile_factor(inputs)
    if section_key(inputs) is not KEY.blade.shape:
        inputs.warn(f'The section in [blade] is not used, as propeller.profile is {profile}; "section" would use it.')
    return PROFILE_FACTORS[profile]


def _read_contact_factor(inputs: Inputs, key: float, least: float, most: float) -> float:
    if not least <= (factor := inputs.get(key)) <= most:
        inputs.warn(f"{key}: {factor:g} is outside the published range of {least:g} to {most:g}.")
    return factor
