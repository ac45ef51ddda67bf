"""A declaration's expressions as Python functions, and their exact derivatives."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from corridor.engine.curves import Array, Curve
from corridor.engine.declaration import TIME, Model

_COMPLEX_STEP = 1e-30


def as_function(model: Model, expressions: Sequence[sp.Expr], module: str) -> Callable[..., list]:
    """Takes the time, then sequences of the states, the parameters and the inputs."""
    needed = set().union(*(expression.free_symbols for expression in expressions))
    for symbol, expression in reversed(model.definitions.items()):
        if symbol in needed:
            needed |= expression.free_symbols
    steps = [step for step in model.definitions.items() if step[0] in needed]
    arguments = [
        TIME,
        [state.symbol for state in model.states.values()],
        [parameter.symbol for parameter in model.parameters.values()],
        list(model.inputs.values()),
    ]
    return sp.lambdify(
        arguments, list(expressions), module, cse=lambda given: (steps, given), docstring_limit=0
    )


class Linearisation:
    """Jacobians for many rows of states and parameters at once."""

    def __init__(self, model: Model, inputs: Mapping[str, Curve]) -> None:
        self.model = model
        self.curves = list(model.with_idle_controls(inputs).values())
        self.infected = [index for index, s in enumerate(model.states.values()) if s.infected]

    @cached_property
    def _slope(self) -> Callable[..., list]:
        return as_function(self.model, list(self.model.derivatives().values()), "numpy")

    @cached_property
    def _new_infections(self) -> Callable[..., list]:
        gains = {state.symbol: sp.Integer(0) for state in self.model.states.values()}
        for flow in self.model.infections():
            gains[flow.target] += flow.rate * flow.source
        return as_function(self.model, list(gains.values()), "numpy")

    def jacobian(self, time: float, states: Array, sets: Array) -> Array:
        return self._derivative(self._slope, time, states, sets, range(states.shape[1]))

    def next_generation(self, time: float, states: Array, sets: Array) -> Array:
        """F V^-1 over the infected states, at disease-free `states`."""
        new, leaving = self._gains_and_losses(time, states, sets)
        return new @ np.linalg.inv(leaving)

    def reproduction_number(self, time: float, states: Array, sets: Array) -> Array:
        """That matrix's spectral radius, from the few states that receive new infections."""
        new, leaving = self._gains_and_losses(time, states, sets)
        receiving = np.flatnonzero(new.any(axis=(0, 2)))
        entering: Any = np.eye(len(self.infected))[None, :, receiving]
        years_in_state = np.linalg.solve(leaving, entering)
        return spectral_radius(new[:, receiving] @ years_in_state)

    def _gains_and_losses(self, time: float, states: Array, sets: Array) -> tuple[Array, Array]:
        new, net = (
            self._derivative(function, time, states, sets, self.infected)[:, self.infected]
            for function in (self._new_infections, self._slope)
        )
        return new, new - net

    def _derivative(
        self, function: Callable, time: float, states: Array, sets: Array, columns: Sequence[int]
    ) -> Array:
        # A complex step has no cancellation, so it is exact to rounding.
        nudged: Any = np.repeat(states.T[:, :, None].astype(complex), len(columns), axis=2)
        nudged[list(columns), :, range(len(columns))] += 1j * _COMPLEX_STEP
        inputs = [float(curve(time)) for curve in self.curves]
        rows = function(time, list(nudged), list(sets.T[:, :, None]), inputs)
        slopes = [np.broadcast_to(np.imag(row), nudged.shape[1:]) for row in rows]
        return np.stack(slopes, axis=1) / _COMPLEX_STEP


def spectral_radius(matrices: Array) -> Array:
    # Only states that receive new infections have rows, and the others add no eigenvalue.
    receiving = np.flatnonzero(matrices.any(axis=(0, 2)))
    reduced = matrices[:, receiving][:, :, receiving]
    return np.abs(np.linalg.eigvals(reduced)).max(axis=1, initial=0)
