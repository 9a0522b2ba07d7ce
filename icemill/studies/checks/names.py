"""Makes sure that the components name springs, pinions and shafts that the case has."""

from collections.abc import Collection, Iterator

from icemill.cases.schema.messages import nearest
from icemill.errors import CaseError, Fault
from icemill.studies.checks.plant import Plant


def require_known_names(plant: Plant) -> None:
    """Raise one CaseError for every name that refers to nothing."""
    if faults := list(_faults(plant)):
        raise CaseError(faults, plant.inputs.case.source)


def _faults(plant: Plant) -> Iterator[Fault]:
    table, shafts = plant.components, [shaft.label() for shaft in plant.components.shaft]
    for part in ("shaft", "connection", "clutch", "coupling", "gear"):
        for index, entry in enumerate(getattr(table, part)):
            yield from _unknown(f"{part}.{index}.spring", entry.spring, "spring of the shaftline", plant.springs)
    for name in table.approved_elsewhere:
        yield from _unknown("approved_elsewhere", name, "spring of the shaftline", plant.springs)
    for index, gear in enumerate(table.gear):
        yield from _unknown(f"gear.{index}.pinion", gear.pinion, "pinion of the shaftline", plant.meshes)
    for index, flange in enumerate(table.flange):
        yield from _unknown(f"flange.{index}.shaft", flange.shaft, "components.shaft", shafts)
    yield from _unknown("propeller_flange.shaft", table.propeller_flange.shaft, "components.shaft", shafts)


def _unknown(key: str, name: str | None, what: str, known: Collection[str]) -> Iterator[Fault]:
    if name is not None and name not in known:
        match = nearest(name, list(known))
        listed = ", ".join(f'"{other}"' for other in list(known)[:20]) or "none"
        hint = f'did you mean "{match}"?' if match else f"the case has {listed}"
        yield Fault(f"components.{key}", f'found "{name}", which is not a {what}; {hint}')
