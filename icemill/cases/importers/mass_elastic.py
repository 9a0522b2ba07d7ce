"""Reads a maker's mass-elastic table."""

import math
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from icemill.cases.importers.maker_columns import COLUMNS, DAMPING_RATIOS, SPRING_DETAILS
from icemill.cases.importers.maker_rows import Joint, MakerRow, Masses, completes, find_joints, maker_rows
from icemill.cases.importers.names import is_propeller
from icemill.cases.importers.parts import LineKeys, Parts
from icemill.cases.tables.columns import with_choices
from icemill.cases.tables.reader import read_tables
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
    columns: Mapping[str, Any] | None = None,
    warn: Warn = warnings.warn,
) -> LineKeys:
    """The masses, springs and gears in a CSV or Excel table, each at its own speed. Raises InputError.

    `referred_to` names the mass to whose speed the table's values are referred, if they are. `columns` gives the
    file's heading for any column, by its name.
    """
    wanted = with_choices(COLUMNS, {} if columns is None else columns)
    tables = read_tables(path, wanted, sheet=sheet, encoding=encoding, completes=completes, warn=warn)
    source, rows = tables[0].source, maker_rows(tables, warn)
    masses = Masses(rows)
    if not masses.rows:
        raise InputError(f"{source} gives no inertia in any row. Fill in the column.")
    reference = _reference(referred_to, masses, source)
    joints = find_joints(rows, masses)
    _assign_damping(rows, joints, warn)
    parts = Parts()
    for name, row in masses.rows.items():
        ratios = {column.replace(" ", "_"): row[f"mass {column}"] or None for column in DAMPING_RATIOS}
        parts.masses.append({"name": name, "inertia": row["inertia"], "damping": row["mass damping"] or None} | ratios)
    speeds = _stated_speeds(masses)
    for joint in joints:
        _add_joint(parts, joint, _ratio(joint, speeds), referred=reference is not None, warn=warn)
    _check_speeds(parts, source, "\n".join(table.prose for table in tables), referred_to is not None, warn)
    if reference is not None:
        _to_own_speeds(parts, reference, source, warn)
    return parts.as_keys()


def _reference(referred_to: str | None, masses: Masses, source: str) -> str | None:
    if referred_to is None or referred_to.strip().casefold() == OWN_SPEED:
        return None
    if (name := masses.find(referred_to.strip())) is None:
        raise InputError(f"{source}: for referred_to, {masses.not_found(referred_to)}")
    return name


def _assign_damping(rows: list[MakerRow], joints: list[Joint], warn: Warn) -> None:
    """A damping that names no owner will do where masses and springs have rows of their own. None is lost unsaid."""
    springs = {id(joint.row) for joint in joints if joint.row.is_elastic}
    share_rows = any(row.is_mass and id(row) in springs for row in rows)
    for row in rows:
        if row["damping"] and row.is_mass and share_rows:
            raise row.fault(
                '"damping" may be that of the mass or of the spring. Head it "mass damping" or "spring damping", '
                'or say which in [shaftline], as in columns = { mass_damping = "its heading" }.'
            )
        for column in ("spring damping", *DAMPING_RATIOS):
            if not row[column] or id(row) in springs:
                continue
            for_mass = f"mass {column.removeprefix('spring ')}"
            if column in DAMPING_RATIOS and row.is_mass and not share_rows and not row[for_mass]:
                row.cells[for_mass] = row[column]
            else:
                remedy = f' If it is the mass\'s, give it in a column "{for_mass}".' if row.is_mass else ""
                figure = row.table.written(column, row.index)
                warn(f"{row.place}: the {column} of {figure} was not used, as this row has no spring.{remedy}")
        if row["damping"] and not row.is_mass and id(row) not in springs:
            warn(
                f"{row.place}: a rigid mesh has no damping, so {row.table.written('damping', row.index)} was not used."
            )
        elif row["damping"]:
            owner = "mass damping" if row.is_mass else "spring damping"
            row.cells[owner] = row["damping"] + (row[owner] or 0.0)
        if not row.is_mass and any(row[f"mass {column}"] for column in ("damping", *DAMPING_RATIOS)):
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
        if ratio == 1 and (row["stiffness"] != math.inf or row["flexibility"] is not None):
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


def _check_speeds(parts: Parts, source: str, prose: str, stated: bool, warn: Warn) -> None:
    first, last = parts.masses[0]["name"], parts.masses[-1]["name"]
    speeds = parts.speeds(first)
    if not all(1 / _SPEED_RANGE < speed < _SPEED_RANGE for speed in speeds.values()):
        raise InputError(f"{source}: its gears together give a ratio above {_SPEED_RANGE:g}. Check them.")
    if (word := _SAYS_REFERRED.search(prose)) and not stated:
        problem = (
            f'{source} says "{word[0]}", so its values may be referred to one shaft. '
            f'Set referred_to to a mass on that shaft, or to "{OWN_SPEED}".'
        )
        if parts.gears:
            raise InputError(problem)
        warn(problem)
    propeller = next(filter(is_propeller, speeds), last)
    if propeller in speeds and speeds[propeller] > min(speeds.values()) and speeds[propeller] == max(speeds.values()):
        warn(
            f'{source}: "{propeller}" comes out as the fastest mass from "{first}" to "{last}". Is a ratio '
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
