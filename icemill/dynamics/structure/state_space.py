"""A line's linear equations in first-order form, and their complex modes."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from icemill.dynamics.structure.line import Line
from icemill.errors import ComputationError
from icemill.models.numeric import Array

Complex: TypeAlias = NDArray[np.complex128]
_WORST_CONDITION = 1e6


@dataclass(frozen=True, eq=False)
class StateSpace:
    """x' = `matrix` x + `loading` (node torques), with `speeds` x the node speeds and `twists` x the segment twists.

    The state holds √k × twist and √J × speed, so that the matrix is nearly skew and its modes well conditioned.
    `from_twists` and `turning` build a state from segment twists and one speed throughout.
    """

    matrix: Array
    loading: Array
    speeds: Array
    twists: Array
    from_twists: Array
    turning: Array

    @cached_property
    def modes(self) -> tuple[Complex, Complex, Complex]:
        """The eigenvalues, their vectors in columns, and the inverse of those. The first is steady turning."""
        losses = (self.matrix + self.matrix.T) / 2.0
        # Exactly critical damping merges two modes into one. A hair more parts them again.
        for extra in (0.0, 1e-6):
            values, vectors = (np.asarray(part, dtype=complex) for part in np.linalg.eig(self.matrix + extra * losses))
            order = np.argsort(np.abs(values))
            values, vectors = values[order], vectors[:, order]
            values[0], vectors[:, 0] = 0.0, self.turning
            with suppress(np.linalg.LinAlgError):
                inverse = np.asarray(np.linalg.inv(vectors), dtype=complex)
                if np.abs(inverse[1:]).max(initial=0.0) < _WORST_CONDITION and values[1:].all():
                    return values, vectors, inverse
        raise ComputationError("The shaftline's modes cannot be told apart. Check for an extreme damping value.")


@lru_cache(maxsize=16)
def state_space(line: Line, angular_frequency: float | None = None) -> StateSpace:
    """The first-order form, with massless nodes eliminated. The frequency is that of `Line.damping_matrix`."""
    heavy, elastic = line.inertia > 0.0, line.stiffness > 0.0
    root_k, root_j = np.sqrt(line.stiffness[elastic]), np.sqrt(line.inertia[heavy])
    strain = root_k[:, None] * line.incidence[elastic]
    damping = line.damping_matrix(angular_frequency)
    count, size = len(root_k), len(root_k) + len(root_j)

    speeds = np.zeros((len(heavy), size))
    speeds[heavy, count:] = np.diag(1.0 / root_j)
    elastic_torques = np.zeros((len(heavy), size))
    elastic_torques[:, :count] = -strain.T
    basis = np.eye(size)
    if not heavy.all():
        speeds[~heavy], undamped = _massless_speeds(line, damping, elastic_torques, speeds)
        # Where no dashpot acts, the springs on a massless node balance, which removes one state each.
        basis = np.linalg.svd(undamped @ elastic_torques[~heavy])[2][len(undamped) :].T if len(undamped) else basis

    loading = np.zeros((size, len(heavy)))
    loading[count:, heavy] = np.diag(1.0 / root_j)
    matrix = loading @ (elastic_torques - damping @ speeds)
    matrix[:count] = strain @ speeds
    twists, from_twists = np.zeros((len(elastic), size)), np.zeros((size, len(elastic)))
    twists[elastic, :count], from_twists[:count, elastic] = np.diag(1.0 / root_k), np.diag(root_k)
    turning = np.concatenate([np.zeros(count), root_j])
    return StateSpace(
        basis.T @ matrix @ basis,
        basis.T @ loading,
        speeds @ basis,
        twists @ basis,
        basis.T @ from_twists,
        basis.T @ turning,
    )


def _massless_speeds(line: Line, damping: Array, elastic_torques: Array, speeds: Array) -> tuple[Array, Array]:
    """The speeds of the massless nodes from the state, and the combinations of those nodes that no dashpot resists."""
    light = line.inertia == 0.0
    own = np.ix_(light, light)
    stiffness = line.stiffness_matrix
    rates, directions = np.linalg.eigh((damping[own] + damping[own].T) / 2.0)
    # A dashpot that relaxes within a nanosecond is no different from none.
    resisted = rates > 1e-9 * np.sum(directions * (stiffness[own] @ directions), axis=0) + 1e-12 * rates.max()
    damped, undamped = directions.T[resisted], directions.T[~resisted]
    left = np.vstack([damped @ damping[own], undamped @ stiffness[own]])
    right = np.vstack([damped @ (elastic_torques - damping @ speeds)[light], -undamped @ stiffness[light] @ speeds])
    return np.asarray(np.linalg.solve(left, right), dtype=float), undamped
