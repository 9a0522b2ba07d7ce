"""Reads a maker's mass-elastic table."""

import math
import re
import warnings
from pathlib import Path
from typing import Any

from icemill.cases.importers.maker_rows import COLUMNS, SPRING_DETAILS, Joint, MakerRow, Masses, find_joints, maker_rows
from icemill.cases.importers.parts import LineKeys, Parts
from icemill.cases.tables import FileTable, read_figures
from icemill.cases.text import Warn
from icemill.errors import InputError

OWN_SPEED = "own speed"
_SAYS_REFERRED = re.compile(r"(?<!not )\b(?:referred|reduced|equivalent|reduziert|bezogen)", re.IGNORECASE)
_SPEED_RANGE = 1e6


def read_mass_elastic(
    path: str | Path,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    referred_to: str | None = None,
    warn: Warn = warnings.warn,
) -> LineKeys:
    """The masses, springs and gears in a CSV or Excel table, each at its own speed. Raises InputError.

    `referred_to` names the mass to whose speed the table's values are referred, if they are.
    """
    figures = read_figures(path, COLUMNS, sheet=sheet, encoding=encoding, warn=warn)
    rows = maker_rows(figures, warn)
    masses = Masses(rows)
    if not masses.rows:
        raise InputError(f"{figures.source} gives no inertia in any row. Fill in the column.")
    reference = _reference(referred_to, masses, figures.source)
    joints = find_joints(rows, masses)
    _assign_damping(rows, joints)
    parts = Parts()
    for name, row in masses.rows.items():
        parts.masses.append({"name": name, "inertia": row["inertia"], "damping": row["mass damping"] or None})
    speeds = _stated_speeds(masses)
    for joint in joints:
        _add_joint(parts, joint, _ratio(joint, speeds), referred=reference is not None, warn=warn)
    _check_speeds(parts, figures, referred_to is not None, warn)
    if reference is not None:
        _to_own_speeds(parts, reference, figures.source, warn)
    return parts.as_keys()


def _reference(referred_to: str | None, masses: Masses, source: str) -> str | None:
    if referred_to is None or referred_to.strip().casefold() == OWN_SPEED:
        return None
    if (name := masses.find(referred_to.strip())) is None:
        raise InputError(f"{source}: for referred_to, {masses.not_found(referred_to)}")
    return name


def _assign_damping(rows: list[MakerRow], joints: list[Joint]) -> None:
    """A column headed just "damping" will do where masses and springs have rows of their own."""
    for row in rows:
        if row["damping"] and row.is_mass and any(joint.row.is_mass and joint.row.is_elastic for joint in joints):
            raise row.fault(
                '"damping" may be that of the mass or of the spring. Head it "mass damping" or "spring damping".'
            )
        if row["damping"]:
            owner = "mass damping" if row.is_mass else "spring damping"
            row.cells[owner] = row["damping"] + (row[owner] or 0.0)
        if row["mass damping"] and not row.is_mass:
            raise row.fault("it has a mass damping but no inertia. Move the damping to the row of its mass.")


def _stated_speeds(masses: Masses) -> dict[str, float]:
    """Each mass's speed on any one scale, if the table has a column of them."""
    for column in ("speed ratio", "speed"):
        if any(row[column] is not None for row in masses.rows.values()):
            for row in masses.rows.values():
                if not row[column]:
                    raise row.fault(
                        f"the {column} is missing or zero. Give it for every mass, "
                        'or give only the ratio of each mesh under "gear ratio".'
                    )
            return {name: row[column] for name, row in masses.rows.items()}
    return {}


def _ratio(joint: Joint, speeds: dict[str, float]) -> float:
    """The speed of the joint's first mass over that of its second."""
    stated = joint.row["gear ratio"] or 1.0
    if not speeds:
        return stated
    ratio = speeds[joint.source] / speeds[joint.target]
    if stated != 1 and not math.isclose(stated, ratio, rel_tol=0.01):
        raise joint.row.fault(f"the gear ratio is {stated:g}, but the speeds give {ratio:g}. Correct one of them.")
    return ratio if stated == 1 else stated


def _add_joint(parts: Parts, joint: Joint, ratio: float, *, referred: bool, warn: Warn) -> None:
    row, source, target = joint.row, joint.source, joint.target
    if not 1 / _SPEED_RANGE < ratio < _SPEED_RANGE:
        raise row.fault(f"a speed ratio of {ratio:g} is beyond any gear. Check the figures.")
    if not row.is_elastic:
        if ratio == 1 and row["stiffness"] != math.inf and row["gear ratio"] != 1:
            raise row.fault(f'nothing joins "{source}" to "{target}". Give a stiffness or a gear ratio.')
        if row["spring damping"]:
            warn(f"{row.place}: a rigid mesh has no spring damping, so that figure was not used.")
        if ratio == 1:
            warn(f'{row.place}: with no stiffness between them, "{source}" and "{target}" are joined rigidly.')
        parts.gears.append({"from": source, "to": target, "ratio": ratio})
    elif ratio == 1:
        parts.springs.append(_spring(row, source, target))
    elif referred and row["gear ratio"] in (None, 0, 1):
        pinion = f"pinion to {target}"
        parts.masses.insert(len(parts.masses) - 1, {"name": pinion, "inertia": 0.0})
        parts.springs.append(_spring(row, source, pinion))
        parts.gears.append({"from": pinion, "to": target, "ratio": ratio})
        warn(f'{row.place}: this spring spans a gear. Its torque is reported at the speed of "{source}".')
    else:
        raise row.fault(
            f'"{source}" and "{target}" have both a spring and a speed ratio of {ratio:g} between them, so the '
            "stiffness may be at either speed. Give the gear a row of its own, with a pinion of zero inertia. "
            'If the column gives the speed of each mass, head it "speed ratio".'
        )


def _spring(row: MakerRow, source: str, target: str) -> dict[str, Any]:
    own_title = not row.is_mass and (row["name"] or row["label"])
    name = row["spring name"] or (own_title if own_title not in (source, target, False) else None)
    spring = {"name": name, "from": source, "to": target, "kind": row["spring kind"]}
    spring |= {"length": row["length"]} if row["stiffness"] is None else {"stiffness": row["stiffness"]}
    if row["stiffness"] == 0:
        spring["kind"] = "damper"
    spring["damping"] = row["spring damping"] or None
    return spring | {column.replace(" ", "_"): row[column] or None for column in SPRING_DETAILS}


def _check_speeds(parts: Parts, figures: FileTable, stated: bool, warn: Warn) -> None:
    first, last = parts.masses[0]["name"], parts.masses[-1]["name"]
    speeds = parts.speeds(first)
    if not all(1 / _SPEED_RANGE < speed < _SPEED_RANGE for speed in speeds.values()):
        raise InputError(f"{figures.source}: its gears together give a ratio above {_SPEED_RANGE:g}. Check them.")
    if (word := _SAYS_REFERRED.search(figures.prose)) and not stated:
        problem = (
            f'{figures.source} says "{word[0]}", so its values may be referred to one shaft. '
            f'Set referred_to to a mass on that shaft, or to "{OWN_SPEED}".'
        )
        if parts.gears:
            raise InputError(problem)
        warn(problem)
    propeller = next((name for name in speeds if name.casefold().startswith("propeller")), None)
    if propeller and speeds[propeller] > min(speeds.values()) and speeds[propeller] == max(speeds.values()):
        warn(
            f'{figures.source}: "{propeller}" comes out as the fastest mass from "{first}" to "{last}". Is a ratio '
            "upside down? A gear ratio is the speed of from over that of to; a speed ratio rises with the mass's speed."
        )


def _to_own_speeds(parts: Parts, reference: str, source: str, warn: Warn) -> None:
    """Undo the referral: a part that turns n times as fast as the reference was multiplied by n²."""
    if not parts.gears:
        warn(
            f'{source} is referred to "{reference}" but gives no ratios, so every part is taken to turn at propeller '
            'speed. If the plant has gears, add a column "speed ratio".'
        )
    speeds = parts.speeds(reference)
    for part in parts.masses + parts.springs:
        speed = speeds.get(part.get("from") or part["name"], 1.0)  # a loose mass is reported with the case's faults
        for key in ("inertia", "stiffness", "damping"):
            if part.get(key):
                part[key] /= speed**2
