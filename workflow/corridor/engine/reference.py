"""The same declaration in plain Python, for SciPy. Slow, and independent of the kernel."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

from corridor.engine.curves import Array, Curve
from corridor.engine.declaration import TIME, Model

Evaluator = Callable[[float, Array, Array], Array]


class ReferenceSolver:
    def __init__(self, model: Model, inputs: Mapping[str, Curve]) -> None:
        self.model = model
        self.curves = list(model.with_idle_controls(inputs).values())
        self.slope = self.evaluator(list(model.derivatives().values()))
        self._initial = self.evaluator([state.initial for state in model.states.values()])

    def evaluator(self, expressions: Sequence[sp.Expr]) -> Evaluator:
        """A function of time, state and parameters that gives the expressions' values."""
        model = self.model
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
        function = sp.lambdify(
            arguments,
            list(expressions),
            "math",
            cse=lambda given: (steps, given),
            docstring_limit=0,
        )

        def evaluate(time: float, state: Array, parameters: Array) -> Array:
            inputs = [float(curve(time)) for curve in self.curves]
            return np.array(function(time, state.tolist(), parameters.tolist(), inputs), float)

        return evaluate

    def initial_state(self, parameters: Array) -> Array:
        return self._initial(self.model.first_year, np.zeros(len(self.model.states)), parameters)

    def states(self, parameters: Array, times: Sequence[float], tolerance: float = 1e-9) -> Array:
        """A row of states for each time."""
        result = solve_ivp(
            self.slope,
            (self.model.first_year, max(times)),
            self.initial_state(parameters),
            method="LSODA",
            t_eval=times,
            args=(parameters,),
            rtol=tolerance,
            atol=tolerance,
        )
        if not result.success:
            raise ArithmeticError(result.message)
        return result.y.T
