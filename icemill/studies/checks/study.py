"""Runs every check that applies to a case, ranks the parts in the pyramid of strength, and gathers the verdict."""

import math
from collections.abc import Collection

from icemill.cases import schema
from icemill.cases.assembly.rules import read_ice_class
from icemill.cases.inputs import KEY, Assumed, Inputs, key_of
from icemill.cases.schema import Case
from icemill.cases.schema.fields import nearest
from icemill.errors import CaseError, Fault, InputError
from icemill.results.base import Result
from icemill.results.checks import ChecksResult, PyramidStep
from icemill.results.loads import LoadsResult
from icemill.results.torsion import TorsionResult, warnings_if_outdated
from icemill.results.transit import TransitResult
from icemill.rules.vibration_limits import merge_ranges
from icemill.rules.working import Sheet
from icemill.studies.basis import basis_of, case_of
from icemill.studies.checks import barred_ranges, blade, fatigue, fittings, open_water, shafts, thruster, transmission
from icemill.studies.checks.assessment import Assessment, Margin, Part
from icemill.studies.checks.plant import COMPONENTS, CheckedPlant
from icemill.studies.loads import gather_loads
from icemill.views.words import first_few

_SUBJECTS = (
    blade.check_blade,
    blade.check_hub,
    fittings.check_fittings,
    shafts.check_shafts,
    fatigue.check_shaft_fatigue,
    transmission.check_gears,
    transmission.check_ratings,
    open_water.check_open_water,
    barred_ranges.check_barred_ranges,
    transmission.check_power,
    thruster.check_body,
    thruster.check_scantlings,
    thruster.check_steering,
)
_MOST_DIFFERENCES = 5
_OF_THE_TRANSIT_ALONE = (KEY.transit, KEY.propeller.setback)


def check_components(
    case: Case,
    *,
    loads: LoadsResult | None = None,
    torsion: TorsionResult | None = None,
    transit: TransitResult | None = None,
    rainflow: bool = True,
) -> ChecksResult:
    """Check the case's components against the class rules.

    Results that are not handed in are computed if a check needs them. Those that are must be of this same case,
    though its [components] may differ, and for a torsional analysis its [transit].

    Args:
        case: With an ice class, and the parts to check under [components].
        loads: From `design_loads`.
        torsion: From `analyse_torsion`.
        transit: From `simulate_transit`, for its fatigue damage.
        rainflow: False skips the transit and its fatigue damage.

    Returns:
        Every check in SI, the worst first. One that lacks inputs is not checked, and names them. So is one that rests
        on a torsional analysis that failed, and the result's `failures` say why.

    Raises:
        InputError: If the case cannot be used, or a result is of another case.
    """
    inputs = Inputs(case)
    for kind, stored in (("loads", loads), ("torsion", torsion), ("transit", transit)):
        if stored is not None:
            _require_same_case(case, kind, stored)
            _adopt(inputs, stored)
    if torsion:
        inputs.warn(*warnings_if_outdated(torsion))
    ice_class = read_ice_class(inputs)
    plant = CheckedPlant(inputs, ice_class.rules, loads or gather_loads(inputs), torsion)
    _require_known_names(plant)
    for check_subject in _SUBJECTS:
        check_subject(plant)
    Part(plant, "pyramid of strength", "pyramid", COMPONENTS).check("the blade fails first", _blade_fails_first)

    if rainflow and transit is None and (transit := fatigue.run_transit(plant)) is not None:
        _adopt(inputs, transit)
    counted = transit if rainflow else None
    ridges = len(counted.scene.ridge_times) if counted and counted.scene else 0
    spectra = fatigue.with_transit_damage(plant, counted, ridges) if counted and plant.shafts else plant.shafts
    inputs.warn(*plant.failures)
    absent = (f"{part.replace('_', ' ')}: absent" for part in case.components.absent)
    return ChecksResult(
        ice_class=ice_class.name,
        rule=str(plant.rules.at("")),
        checks=tuple(sorted(plant.checks, key=lambda check: check.rank)),
        loads=plant.loads.loads,
        pyramid=_pyramid_steps(plant),
        shafts=tuple(spectra),
        gears=tuple(plant.gears),
        transit_outcome=counted.outcome if counted else None,
        ridges=ridges,
        left_out=(*absent, *(f"{spring}: approved elsewhere" for spring in case.components.approved_elsewhere)),
        failures=tuple(plant.failures),
        stalled=plant.stalled,
        barred_ranges=tuple(merge_ranges(plant.to_bar[False])),
        misfiring_ranges=tuple(merge_ranges(plant.to_bar[True])),
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _blade_fails_first(check: Assessment, _: schema.Components) -> Margin:
    """One part that yields too early decides it, whatever is not known of the others."""
    force, members = check.load("f_ex"), check.plant.pyramid
    known = [(reserve, part) for part, reserve in members if reserve is not None and reserve != math.inf]
    known.sort(key=lambda pair: pair[0])
    unknown = [part for part, reserve in members if reserve is None]
    if unknown and (math.isnan(force) or not any(reserve < 1 for reserve, _ in known)):
        check.lack(*(key for part in unknown for key in part.needs))
        names = ", ".join(dict.fromkeys(part.part for part in unknown))
        check.obstacles.append(f"It rests on parts that are not checked: {names}.")
    if check.needs or not known:
        check.stop()
    least, weakest = known[0]
    check.note(f"The first to yield is {weakest.name}.")
    if elsewhere := check.plant.components.approved_elsewhere:
        check.note(f"It leaves out what is approved elsewhere: {', '.join(elsewhere)}.")
    sheet = Sheet("Blade force at which another part yields", check.citation)
    F_ex = sheet.put("F_ex", force, "kN", "blade failure load")
    for reserve, part in known:
        sheet.put("r", reserve, "", f"reserve of {part.name}")
    first = sheet.result("F_yield = F_ex·min(r)", F_ex * least, "kN")
    return Margin(force, first.value, "kN", "F_ex ≤ F_yield", (first,), weakest.just_passing)


def _pyramid_steps(plant: CheckedPlant) -> tuple[PyramidStep, ...]:
    force = plant.loads.value("f_ex")
    return tuple(
        PyramidStep(name=check.name, force=reserve * force if reserve and force else None, reserve=reserve)
        for check, reserve in sorted(plant.pyramid, key=lambda member: (member[1] is None, member[1]))
        if reserve != math.inf
    )


def _adopt(inputs: Inputs, result: Result) -> None:
    """Take over the defaults and warnings of a result that the checks rest on."""
    for default in result.basis.defaults:
        inputs.defaults.setdefault(default.key, Assumed(default.value, default.unit, default.why))
    inputs.warn(*result.warnings)


def _require_same_case(case: Case, kind: str, stored: Result) -> None:
    if stored.kind != kind:
        raise InputError(f"These are {stored.kind} results, where {kind} results are needed.")
    if stored.basis.case_hash == case.fingerprint():
        return
    # No other study reads [components], so parts can be resized without simulating again.
    unread = (COMPONENTS, *(_OF_THE_TRANSIT_ALONE if kind == "torsion" else ()))
    line, stored_line = (one.with_values(dict.fromkeys(map(str, unread))) for one in (case, case_of(stored.basis)))
    if line.fingerprint() == stored_line.fingerprint():
        return
    now, then = line.resolved(), stored_line.resolved()
    changed = first_few([key for key in {**then, **now} if now.get(key) != then.get(key)], _MOST_DIFFERENCES)
    raise InputError(
        f'The stored {kind} results are of a different case, "{stored.basis.case_name}". It differs in {changed}. '
        "Compute them again for this case, or leave them out."
    )


def _require_known_names(plant: CheckedPlant) -> None:
    """Raise one CaseError for every spring, pinion and shaft that the components name and the case lacks."""
    # Inputs of its own, as looking a name up is not a use of it.
    parts, faults = Inputs(plant.inputs.case).read.components, []

    def look_up(key: object, name: str | None, what: str, known: Collection[str]) -> None:
        if name is not None and name not in known:
            match = nearest(name, list(known))
            listed = ", ".join(f'"{other}"' for other in list(known)[:20]) or "none"
            hint = f'did you mean "{match}"?' if match else f"the case has {listed}"
            faults.append(Fault(str(key), f'found "{name}", which is not a {what}; {hint}'))

    for entries in (parts.shaft, parts.connection, parts.clutch, parts.coupling, parts.gear):
        for entry in entries:
            look_up(key_of(entry).spring, entry.spring, "spring of the shaftline", plant.springs)
    for name in parts.approved_elsewhere:
        look_up(COMPONENTS.approved_elsewhere, name, "spring of the shaftline", plant.springs)
    for gear in parts.gear:
        look_up(key_of(gear).pinion, gear.pinion, "pinion of the shaftline", plant.meshes)
    flanges: list[schema.Flange | schema.PropellerFlange] = [*parts.flange, parts.propeller_flange]
    for flange in flanges:
        look_up(key_of(flange).shaft, flange.shaft, str(COMPONENTS.shaft), [shaft.label() for shaft in parts.shaft])
    if faults:
        raise CaseError(faults, plant.inputs.case.source)
