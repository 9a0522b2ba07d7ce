"""A line with the machinery on it: the components that every kind of run shares."""

from collections.abc import Sequence
from dataclasses import dataclass

from icemill.dynamics.components import drive, engine, joints, torques
from icemill.dynamics.propulsion import Envelope
from icemill.dynamics.stepping.component import Component
from icemill.dynamics.stepping.system import Outputs
from icemill.dynamics.structure.line import Line
from icemill.models.drive import Drive


@dataclass(frozen=True, eq=False)
class Plant:
    """`outputs` are the torques that its runs observe."""

    line: Line
    drives: tuple[Drive, ...]
    envelopes: tuple[Envelope, ...]
    machinery: tuple[Component, ...]
    outputs: Outputs


def assemble(line: Line, drives: Sequence[Drive], envelopes: Sequence[Envelope], damping_torques: bool = True) -> Plant:
    """The plant. Without `damping_torques` only elastic torques are observed."""
    machinery = (
        drive.drives(line, drives, envelopes),
        engine.engines(line, drives),
        joints.joints(line),
        torques.take_offs(line),
    )
    return Plant(line, tuple(drives), tuple(envelopes), machinery, Outputs.of(line, damping_torques))
