"""The ice of a case: what lies along the track, and how the propeller mills it."""

from icemill.cases.assembly.propeller import PITCH_KEYS, read_pitch_ratio
from icemill.cases.assembly.section import computed_profile_factor, section_key
from icemill.cases.inputs import Inputs
from icemill.models.ice import IceTrack, Ridge
from icemill.models.milling import (
    BLUNT_PROFILE,
    FRESH_ICE_FACTOR,
    KEEL_FACTOR_RANGE,
    SHARP_PROFILE,
    SHEET_FACTOR_RANGE,
    Milling,
)

_PROFILE_FACTORS = {"blunt": BLUNT_PROFILE, "sharp": SHARP_PROFILE}


def has_keels(inputs: Inputs) -> bool:
    """Whether the track has ridges or a measured profile."""
    return inputs.count("ice.ridge") > 0 or inputs.given("ice.profile")


def track_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_track` needs."""
    return ("ice.consolidated_thickness",) if has_keels(inputs) else ()


def milling_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_milling` needs."""
    keys = ("propeller.diameter", PITCH_KEYS, "propeller.blade_thickness")
    return (*keys, "propeller.hub_diameter") if inputs.given("propeller.forward_force_factor") else keys


def ice_keys(inputs: Inputs) -> tuple[str, ...]:
    """The keys that `read_ice` needs."""
    return (*track_keys(inputs), *milling_keys(inputs))


def read_ice(inputs: Inputs) -> tuple[IceTrack, Milling]:
    """The ice along the track, and the propeller's milling of it."""
    inputs.require(*ice_keys(inputs))
    return read_track(inputs), read_milling(inputs)


def read_track(inputs: Inputs) -> IceTrack:
    """Level ice, with ridges or a measured profile."""
    inputs.require(*track_keys(inputs))
    profile = inputs.optional_table("ice.profile")
    return IceTrack(
        level_thickness=inputs.number("ice.level_thickness"),
        consolidated_thickness=inputs.optional_number("ice.consolidated_thickness") or 0.0,
        ridges=tuple(_read_ridge(inputs, f"ice.ridge.{index}") for index in range(inputs.count("ice.ridge"))),
        profile=tuple(zip(profile["position"], profile["depth"], strict=True)) if profile else (),
    )


def _read_ridge(inputs: Inputs, ridge: str) -> Ridge:
    names = ("position", "keel_depth", "keel_angle", "bottom_width")
    return Ridge(**{name: inputs.number(f"{ridge}.{name}") for name in names})


def read_milling(inputs: Inputs) -> Milling:
    """The blades and the ice that they cut. It needs no ship and no track."""
    inputs.require(*milling_keys(inputs))
    milling = Milling(
        diameter=inputs.number("propeller.diameter"),
        pitch_ratio=read_pitch_ratio(inputs),
        blade_thickness=inputs.number("propeller.blade_thickness"),
        profile_factor=_read_profile_factor(inputs),
        strength=read_ice_strength(inputs),
        keel_factor=_read_contact_factor(inputs, "ice.keel_contact_factor", KEEL_FACTOR_RANGE),
        sheet_factor=_read_contact_factor(inputs, "ice.sheet_contact_factor", SHEET_FACTOR_RANGE),
        build_up_time=inputs.number("ice.build_up_time"),
        blade_width=inputs.number("propeller.mean_chord_ratio"),
        setback=inputs.number("propeller.setback"),
    )
    if not inputs.given("propeller.forward_force_factor"):
        return milling
    return milling._replace(
        forward_factor=inputs.number("propeller.forward_force_factor"),
        tip_chord=inputs.number("propeller.chord_095"),
        hub_diameter=inputs.number("propeller.hub_diameter"),
    )


def read_ice_strength(inputs: Inputs) -> float:
    """The ice's compressive strength, with fresh water counted."""
    return inputs.number("ice.strength") * (FRESH_ICE_FACTOR if inputs.flag("ice.fresh_water") else 1.0)


def _read_profile_factor(inputs: Inputs) -> float:
    profile = inputs.value("propeller.profile")
    if profile == "section":
        return computed_profile_factor(inputs)
    if section_key(inputs) != "blade.shape" and profile in _PROFILE_FACTORS:
        inputs.warn(f'The section in [blade] is not used, as propeller.profile is {profile}; "section" would use it.')
    return float(_PROFILE_FACTORS.get(profile, profile))


def _read_contact_factor(inputs: Inputs, key: str, published: tuple[float, float]) -> float:
    factor = inputs.number(key)
    if not published[0] <= factor <= published[1]:
        inputs.warn(f"{key}: {factor:g} is outside the published range of {published[0]:g} to {published[1]:g}.")
    return factor
