"""Turns a shaftline into a `Line`: gears referred away, and shafts with their own inertia subdivided."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from icemill.dynamics.structure.line import Dashpot, Line, Segment
from icemill.errors import CaseError, Fault
from icemill.models.shaftline import Gear, Section, Shaftline, Spring

# Lumping lowers a frequency by (wave number × segment length)²/24: by 0.06 % at most, up to 100 Hz.
_HIGHEST_EXACT_FREQUENCY = 100.0
_SEGMENT_PHASE = 0.12
MAX_NODES = 1000


@lru_cache(maxsize=16)
def refer(shaftline: Shaftline) -> Line:
    """The line at propeller speed. Inertia, stiffness and damping scale with the square of the speed ratio."""
    ratios, nodes = shaftline.speed_ratios, _node_numbers(shaftline)
    inertia = [0.0] * (max(nodes.values()) + 1)
    _check_size(len(inertia), shaftline)
    dashpots = []
    for mass in shaftline.masses:
        node, square = nodes[mass.name], ratios[mass.name] ** 2
        inertia[node] += mass.inertia * square
        if mass.damping or mass.damping_ratio:
            referred = mass.inertia * square, mass.damping * square
            dashpots.append(Dashpot(node, *referred, mass.damping_ratio, mass.damping_frequency))

    segments = []
    for spring in shaftline.springs:
        segments += _subdivide(spring, nodes, ratios[spring.source], inertia)
    meshes = _add_meshes(shaftline, nodes, segments)

    take_offs: dict[int, float] = {}
    for take_off in shaftline.take_offs:
        node = nodes[take_off.mass]
        take_offs[node] = take_offs.get(node, 0.0) + take_off.torque * ratios[take_off.mass]
    line = Line(
        inertia=np.array(inertia),
        nodes=nodes,
        speed_ratios=ratios,
        propeller=nodes[shaftline.propeller],
        segments=tuple(segments),
        dashpots=tuple(dashpots),
        meshes=meshes,
        take_offs=take_offs,
        modal_damping=shaftline.modal_damping,
        archer_number=shaftline.archer_number,
    )
    _check_inertia(line)
    return line


def _node_numbers(shaftline: Shaftline) -> dict[str, int]:
    groups = {mass.name: mass.name for mass in shaftline.masses}
    for gear in shaftline.gears:
        if gear.mesh_stiffness is None:
            kept, merged = groups[gear.source], groups[gear.target]
            groups = {name: kept if group == merged else group for name, group in groups.items()}
    numbers = {group: number for number, group in enumerate(dict.fromkeys(groups.values()))}
    return {name: numbers[group] for name, group in groups.items()}


def _segment_count(section: Section) -> int:
    if section.inertia == 0.0:
        return 1
    phase = math.tau * _HIGHEST_EXACT_FREQUENCY * math.sqrt(section.inertia / section.stiffness)
    return math.ceil(phase / _SEGMENT_PHASE)


def _subdivide(spring: Spring, nodes: dict[str, int], ratio: float, inertia: list[float]) -> list[Segment]:
    """The spring's segments. Its inner nodes and its own inertia are added to `inertia`."""
    counts = [(section, _segment_count(section)) for section in spring.sections]
    pieces = [(section, count) for section, count in counts for _ in range(count)]
    inner = range(len(inertia), len(inertia) + len(pieces) - 1)
    inertia += [0.0] * len(inner)
    segments = []
    for (section, count), ends in zip(
        pieces, pairwise([nodes[spring.source], *inner, nodes[spring.target]]), strict=True
    ):
        for node in ends:
            inertia[node] += section.inertia * ratio**2 / count / 2.0
        stiffness = section.stiffness * count
        # Dashpots in proportion to stiffness act, in series, as the one across the spring's ends.
        damping = spring.damping * (stiffness / spring.stiffness if spring.stiffness else len(pieces))
        segments.append(
            Segment(
                spring.name,
                *ends,
                stiffness=stiffness * ratio**2,
                speed_ratio=ratio,
                damping=damping * ratio**2,
                damping_ratio=spring.damping_ratio,
                damping_frequency=spring.damping_frequency,
                section_modulus=section.section_modulus,
                curve=tuple((twist / ratio, torque * ratio) for twist, torque in spring.curve),
            )
        )
    return segments


def _add_meshes(shaftline: Shaftline, nodes: dict[str, int], segments: list[Segment]) -> dict[str, int]:
    """Add elastic meshes and backlash to `segments`. Returns the segment that carries each gear's load."""
    meshes = {}
    for number, gear in enumerate(shaftline.gears):
        ratio = shaftline.speed_ratios[gear.source]
        if gear.mesh_stiffness is not None:
            meshes[gear.name] = len(segments)
            ends, stiffness = (nodes[gear.source], nodes[gear.target]), gear.mesh_stiffness * ratio**2
            segments.append(Segment(gear.name, *ends, stiffness, ratio, backlash=gear.backlash / ratio))
            continue
        alone, index = max(_segments_beside(gear, shaftline, segments), key=lambda pair: pair[0], default=(False, -1))
        if gear.backlash > 0.0 and not alone:
            remedy = "neither wheel sits alone on one shaft that could take it. Give the gear a mesh_stiffness."
            raise CaseError([Fault(f"shaftline.gear.{number}.backlash", remedy)])
        if index >= 0:
            meshes[gear.name] = index
            segments[index] = replace(segments[index], backlash=segments[index].backlash + gear.backlash / ratio)
    return meshes


def _segments_beside(gear: Gear, shaftline: Shaftline, segments: list[Segment]) -> Iterator[tuple[bool, int]]:
    """The segments on a gear's wheels, the lighter wheel's first, and whether each is all that loads its wheel."""
    ratios = shaftline.speed_ratios
    referred = {mass.name: mass.inertia * ratios[mass.name] ** 2 for mass in shaftline.masses}
    loaded = {shaftline.drive, shaftline.propeller, *(take_off.mass for take_off in shaftline.take_offs)}
    for wheel in sorted((gear.source, gear.target), key=referred.__getitem__):
        shafts = [spring for spring in shaftline.springs if wheel in (spring.source, spring.target)]
        gears = [other for other in shaftline.gears if wheel in (other.source, other.target)]
        for shaft in shafts:
            own = [index for index, segment in enumerate(segments) if segment.spring == shaft.name]
            if shaft.role != "damper":
                yield len(shafts) == len(gears) == 1 and wheel not in loaded, own[0 if shaft.source == wheel else -1]


def _check_size(lumped: int, shaftline: Shaftline) -> None:
    count = lumped + sum(sum(map(_segment_count, spring.sections)) - 1 for spring in shaftline.springs)
    if count > MAX_NODES:
        found = f"subdividing the shafts gives {count} masses, and the limit is {MAX_NODES}"
        raise CaseError([Fault("shaftline.spring", f"{found}. Check each shaft's length, shear_modulus and density.")])


def _check_inertia(line: Line) -> None:
    """Every part of the line between viscous dampers needs some inertia, or its motion is undefined."""
    parts = np.arange(len(line.inertia))
    for segment in line.segments:
        if segment.stiffness > 0.0:
            parts[parts == parts[segment.target]] = parts[segment.source]
    for name, node in line.nodes.items():
        if not line.inertia[parts == parts[node]].any():
            message = f"{name!r} has no inertia, and no stiffness joins it to a mass that has. Give it an inertia."
            raise CaseError([Fault("shaftline.mass", message)])
