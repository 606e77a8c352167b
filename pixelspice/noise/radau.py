"""Step the adjoint system backward in time by the two-stage Radau IIA rule.

The rule is of third order and L-stable, and needs no capacitor on every node. With the coefficients
frozen in mid-step it takes one complex solve: U (λC + hG) = z C + kick. The stage values, a third of the
way through the step and at its end, are Re(a U). Vectors are rows, one for each output.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from pixelspice.arrays import Complexes, Floats
from pixelspice.errors import SimulationError
from pixelspice.noise.system import Coefficients, System

POLE = 2 + 1j * np.sqrt(2)
STAGES = np.array([POLE, -2 + 5j * np.sqrt(2)])
QUADRATURE = np.array([0.75, 0.25])

_DENSE_UNKNOWNS = 40
_DENSE_ENTRIES = 20_000_000
_SINGULAR = "the linearized circuit is singular: a part of it floats, or sources form a loop"


class DenseSteps:
    """All steps inverted at once; fastest for the few nodes of a pixel."""

    def __init__(self, system: System, coefficients: Coefficients, steps: Floats) -> None:
        size = system.unknowns.size
        capacitance = np.zeros((len(steps), size * size))
        capacitance[:, system.positions] = coefficients.capacitance
        self._capacitance = capacitance.reshape(-1, size, size)
        matrices = np.zeros((len(steps), size * size), complex)
        matrices[:, system.positions] = POLE * coefficients.capacitance + steps[:, None] * coefficients.conductance
        stacked = matrices.reshape(-1, size, size)
        # Rows differ by twenty decades, and pivoting assumes that they are alike.
        scale = 1 / np.maximum(np.abs(stacked).max(axis=2), 1e-300)
        try:
            self._inverse = np.linalg.inv(stacked * scale[:, :, None]) * scale[:, None, :]
        except np.linalg.LinAlgError as error:
            raise SimulationError(_SINGULAR) from error
        self._propagator = self._capacitance @ (STAGES[1] * self._inverse).real

    def backward(self, kicks: Mapping[int, Floats]) -> Complexes:
        """U[step, output, unknown]."""
        state = np.zeros_like(next(iter(kicks.values())))
        states = np.empty((len(self._inverse), *state.shape))
        for step, propagator in enumerate(self._propagator):
            states[step] = state
            state = state @ propagator
            if step in kicks:
                state += (STAGES[1] * (kicks[step] @ self._inverse[step])).real
        charges = states @ self._capacitance
        for step, kick in kicks.items():
            charges[step] += kick
        return charges @ self._inverse

    def forward(self, drive: Complexes) -> tuple[Complexes, Floats]:
        """The transposed recursion: X per step, and the gradient with respect to each step's incoming z."""
        inverse = self._inverse.transpose(0, 2, 1)
        gradient = np.zeros((len(drive) + 1, *drive.shape[1:]))
        gradient[:-1] = (drive @ inverse).real @ self._capacitance.transpose(0, 2, 1)
        for step in range(len(drive) - 1, -1, -1):
            gradient[step] += gradient[step + 1] @ self._propagator[step].T
        return (drive + STAGES[1] * gradient[1:]) @ inverse, gradient


class SparseSteps:
    """The same recursions, with one sparse factorization a step."""

    def __init__(self, system: System, coefficients: Coefficients, steps: Floats) -> None:
        self._coefficients, self._steps = coefficients, steps
        self._capacitance = system.matrix(np.ones(len(system.positions)))
        self._transposed = sparse.csc_array(self._capacitance.T, dtype=complex)

    def _solve(self, step: int, right: Complexes, transposed: bool) -> Complexes:
        """Leaves this step's C in `_capacitance`."""
        capacitance = self._coefficients.capacitance[step]
        self._transposed.data[:] = POLE * capacitance + self._steps[step] * self._coefficients.conductance[step]
        try:
            factors: Any = splu(self._transposed, options={"Equil": True})
        except RuntimeError as error:
            raise SimulationError(_SINGULAR) from error
        return factors.solve(right.T, "T" if transposed else "N").T

    def _times_capacitance(self, step: int, rows: Floats, transposed: bool) -> Floats:
        self._capacitance.data[:] = self._coefficients.capacitance[step]
        return (self._capacitance @ rows.T).T if transposed else rows @ self._capacitance

    def backward(self, kicks: Mapping[int, Floats]) -> Complexes:
        state = np.zeros_like(next(iter(kicks.values())))
        solution = np.zeros((len(self._steps), *state.shape), complex)
        for step in range(len(self._steps)):
            charge = self._times_capacitance(step, state, False) + kicks.get(step, 0.0)
            if charge.any():
                solution[step] = self._solve(step, charge.astype(complex), False)
            state = (STAGES[1] * solution[step]).real
        return solution

    def forward(self, drive: Complexes) -> tuple[Complexes, Floats]:
        gradient = np.zeros((len(drive) + 1, *drive.shape[1:]))
        solution = np.zeros_like(drive)
        for step in range(len(drive) - 1, -1, -1):
            right = drive[step] + STAGES[1] * gradient[step + 1]
            if right.any():
                solution[step] = self._solve(step, right, True)
            gradient[step] = self._times_capacitance(step, solution[step].real, True)
        return solution, gradient


def stepper(system: System, coefficients: Coefficients, steps: Floats) -> DenseSteps | SparseSteps:
    size = system.unknowns.size
    dense = size <= _DENSE_UNKNOWNS and len(steps) * size**2 <= _DENSE_ENTRIES
    return (DenseSteps if dense else SparseSteps)(system, coefficients, steps)
