"""The same declaration in plain Python, for SciPy. It copes with stiffness.

Inputs are read as continuous, so a scenario with no ramp belongs to the compiled solver.
"""

import bisect
import itertools
import warnings
from collections.abc import Mapping, Sequence

import numpy as np
from scipy.integrate import solve_ivp

from corridor.engine.curves import Array, Curve
from corridor.engine.declaration import Model
from corridor.engine.field import as_function

_FAR = 1e12
_MOST_EVALUATIONS = 500_000


class ReferenceSolver:
    def __init__(self, model: Model, inputs: Mapping[str, Curve]) -> None:
        self.model = model
        curves = model.with_idle_controls(inputs).values()
        # Every input on one grid of times, so that one look-up serves them all.
        self._times = sorted({-_FAR, _FAR, *(time for curve in curves for time in curve.times)})
        self._table = np.array([[curve(time) for curve in curves] for time in self._times], float)
        self._slope = as_function(model, list(model.derivatives().values()), "math")
        self._initial = as_function(model, [s.initial for s in model.states.values()], "math")

    def _inputs(self, time: float) -> list[float]:
        after = bisect.bisect(self._times, time)
        start, end = self._times[after - 1 : after + 1]
        before = self._table[after - 1]
        return (before + (self._table[after] - before) * ((time - start) / (end - start))).tolist()

    def slope(self, time: float, state: Array, parameters: Array) -> Array:
        inputs = self._inputs(time)
        return np.array(self._slope(time, state.tolist(), parameters.tolist(), inputs), float)

    def initial_state(self, parameters: Array) -> Array:
        time, nobody = self.model.first_year, [0.0] * len(self.model.states)
        inputs = self._inputs(time)
        return np.array(self._initial(time, nobody, parameters.tolist(), inputs), float)

    def states(
        self,
        parameters: Array,
        times: Sequence[float] | Array,
        initial: Array | None = None,
        *,
        negligible: float = 1e-100,
    ) -> Array:
        """A row of states for each time. States below `negligible` lose their relative accuracy."""
        evaluations = itertools.count()

        def slope(time: float, state: Array) -> Array:
            if next(evaluations) > _MOST_EVALUATIONS:
                raise ArithmeticError("it needs too many steps")
            return self.slope(time, state, parameters)

        start = self.initial_state(parameters) if initial is None else initial
        with warnings.catch_warnings(action="ignore"):
            span = (self.model.first_year, max(times))
            result = solve_ivp(slope, span, start, "LSODA", times, rtol=1e-11, atol=negligible)
        if not result.success or not np.isfinite(result.y).all():
            raise ArithmeticError("the solution overflows or will not settle")
        return result.y.T
