"""Runs every check that applies to a case, and gathers the verdict."""

from collections.abc import Iterator

from icemill.cases.assembly.rules import read_ice_class
from icemill.cases.inputs import Inputs
from icemill.cases.schema.case import Case
from icemill.errors import InputError
from icemill.results.base import Result
from icemill.results.checks import ChecksResult
from icemill.results.loads import LoadsResult
from icemill.results.torsion import TorsionResult
from icemill.results.transit import TransitResult
from icemill.results.words import first_few
from icemill.rules.vibration_limits import merge_ranges
from icemill.studies.basis import basis_of, case_of
from icemill.studies.checks.blade import blade_checks
from icemill.studies.checks.fittings import fitting_checks
from icemill.studies.checks.gears import gear_checks
from icemill.studies.checks.hub import hub_checks
from icemill.studies.checks.names import require_known_names
from icemill.studies.checks.open_water import open_water_checks
from icemill.studies.checks.plant import Plant, adopt
from icemill.studies.checks.power import power_checks
from icemill.studies.checks.pyramid import check_pyramid
from icemill.studies.checks.ratings import rating_checks
from icemill.studies.checks.scantlings import scantling_checks
from icemill.studies.checks.shaft_fatigue import fatigue_checks
from icemill.studies.checks.shafts import shaft_checks
from icemill.studies.checks.steering import steering_checks
from icemill.studies.checks.thrust import thrust_checks
from icemill.studies.checks.thruster import thruster_checks
from icemill.studies.checks.transit_damage import run_transit, with_transit_damage
from icemill.studies.checks.verdicts import run_check
from icemill.studies.loads import gather_loads

_SUBJECTS = (
    blade_checks,
    hub_checks,
    fitting_checks,
    shaft_checks,
    fatigue_checks,
    gear_checks,
    rating_checks,
    thrust_checks,
    open_water_checks,
    power_checks,
    thruster_checks,
    scantling_checks,
    steering_checks,
)
_MOST_DIFFERENCES = 5


def check_components(
    case: Case,
    *,
    loads: LoadsResult | None = None,
    torsion: TorsionResult | None = None,
    transit: TransitResult | None = None,
    rainflow: bool = True,
) -> ChecksResult:
    """Check the case's components against the class rules.

    Results that are not handed in are computed if a check needs them; those that are must be of this same case,
    though its [components] may differ.
    ``rainflow=False`` skips the transit and its fatigue damage. Raises `InputError` for bad input. A failed torsional
    analysis raises nothing: the checks that rest on it are not checked, and the result's `failures` say why.
    """
    inputs = Inputs(case)
    for kind, stored in (("loads", loads), ("torsion", torsion), ("transit", transit)):
        if stored is not None:
            _require_same_case(case, kind, stored)
            adopt(inputs, stored)
    ice_class = read_ice_class(inputs)
    plant = Plant(inputs, ice_class.rules, loads or gather_loads(inputs), torsion)
    require_known_names(plant)

    done = [(item, *run_check(plant, item)) for subject in _SUBJECTS for item in subject(plant)]
    pyramid, steps = check_pyramid(plant, [(check, reserve) for item, check, reserve in done if item.in_pyramid])
    checks = sorted([*(check for _, check, _ in done), pyramid], key=lambda check: check.rank)

    if rainflow and transit is None and (transit := run_transit(plant)) is not None:
        adopt(inputs, transit)
    counted, ridges = transit if rainflow else None, _ridges_met(transit)
    shafts = with_transit_damage(plant, counted, ridges) if counted and plant.shafts else plant.shafts
    for failure in plant.failures:
        inputs.warn(failure)
    return ChecksResult(
        ice_class=ice_class.name,
        rule=str(plant.rules.at("")),
        checks=tuple(checks),
        loads=plant.loads.loads,
        pyramid=steps,
        shafts=tuple(shafts),
        gears=tuple(plant.gears),
        transit_outcome=counted.outcome if counted else None,
        ridges=ridges if counted else 0,
        left_out=tuple(_left_out(plant)),
        failures=tuple(plant.failures),
        stalled=plant.stalled,
        barred_ranges=tuple(merge_ranges(plant.to_bar[False])),
        basis=basis_of(inputs),
        warnings=inputs.warnings,
    )


def _ridges_met(transit: TransitResult | None) -> int:
    return len(transit.scene.ridge_times) if transit and transit.scene else 0


def _left_out(plant: Plant) -> Iterator[str]:
    yield from (f"{part.replace('_', ' ')}: absent" for part in plant.components.absent)
    yield from (f"{spring}: approved elsewhere" for spring in plant.components.approved_elsewhere)


def _require_same_case(case: Case, kind: str, stored: Result) -> None:
    if stored.kind != kind:
        raise InputError(f"These are {stored.kind} results, where {kind} results are needed.")
    if stored.basis.case_hash == case.fingerprint():
        return
    # No other study reads [components], so parts can be resized without simulating again.
    line, stored_line = (one.with_values({"components": None}) for one in (case, case_of(stored.basis)))
    if line.fingerprint() == stored_line.fingerprint():
        return
    now, then = line.resolved(), stored_line.resolved()
    changed = [key for key in {**then, **now} if now.get(key) != then.get(key)]
    listed = first_few(changed, _MOST_DIFFERENCES)
    raise InputError(
        f'The stored {kind} results are of a different case, "{stored.basis.case_name}". It differs in {listed}. '
        "Compute them again for this case, or leave them out."
    )
