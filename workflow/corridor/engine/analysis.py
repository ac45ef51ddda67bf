"""R0, equilibria and stability of a model with constant rates, all from its declaration."""

import itertools
from dataclasses import dataclass

import numpy as np
import sympy as sp

from corridor.engine.curves import Array
from corridor.engine.declaration import Model
from corridor.engine.field import Linearisation, spectral_radius

_RELATIVE_STEP = 1e-5
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Equilibrium:
    state: dict[str, float]
    stable: bool


class Analysis:
    """Raises ArithmeticError where the parameters leave no isolated equilibrium."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.linear = Linearisation(model, {})
        self._states = [state.symbol for state in model.states.values()]
        self._parameters = [parameter.symbol for parameter in model.parameters.values()]
        self._slopes = sp.Matrix(list(model.derivatives().values()))
        for symbol, expression in reversed(model.definitions.items()):
            self._slopes = self._slopes.xreplace({symbol: expression})
        nobody = {state.symbol: 0 for state in model.states.values() if state.infected}
        uninfected = [symbol for symbol in self._states if symbol not in nobody]
        (solution,) = sp.solve(list(self._slopes.subs(nobody)), uninfected, dict=True)
        disease_free = [solution.get(symbol, 0) for symbol in self._states]
        self._disease_free = sp.lambdify([self._parameters], disease_free, "math")

    def next_generation(self, sets: Array) -> Array:
        states = np.array([self._disease_free(row) for row in sets.tolist()], dtype=float)
        try:
            with np.errstate(over="raise", invalid="raise"):
                return self.linear.next_generation(0, states, sets)
        except np.linalg.LinAlgError as error:
            raise ArithmeticError("infected people never leave") from error

    def r0(self, parameters: Array) -> float:
        return float(spectral_radius(self.next_generation(parameters[None]))[0])

    def group_r0s(self, parameters: Array) -> dict[str, float]:
        """The infections that one member of each group causes in that same group."""
        own = np.diag(self.next_generation(parameters[None])[0])
        infected = [self._states[index] for index in self.linear.infected]
        return {name: float(own[infected.index(s)]) for name, s in self.model.group_r0s.items()}

    def elasticities(self, parameters: Array) -> dict[str, float]:
        """The percentage change in R0 for a 1% rise in each parameter; NaN where R0 is 0."""
        steps = _RELATIVE_STEP * np.diag(parameters)
        radii = spectral_radius(self.next_generation(parameters + np.vstack([steps, -steps])))
        above, below = np.split(radii, 2)
        slopes = (above - below) / (2 * _RELATIVE_STEP * (self.r0(parameters) or np.nan))
        return dict(zip(self.model.parameters, (slopes.round(8) + 0).tolist(), strict=True))

    def equilibria(self, parameters: Array) -> list[Equilibrium]:
        """Every one with no negative state, from the fewest infected states to the most."""
        exact = dict(zip(self._parameters, map(_rational, parameters), strict=True))
        # Exact arithmetic finds every root, and tells a zero from a small negative.
        slopes = self._slopes.xreplace(exact)
        slopes = slopes.xreplace({term: _rational(term) for term in slopes.atoms(sp.exp, sp.Float)})
        found = []
        for root in _roots(list(slopes), self._states):
            values = [root.get(symbol, symbol) for symbol in self._states]
            if any(value.free_symbols for value in values):
                raise ArithmeticError("its equilibria form a continuum")
            numbers = np.array([complex(value.evalf(30, chop=1e-200)) for value in values])
            if not numbers.imag.any() and (numbers.real >= 0).all():
                found.append(numbers.real)
        found.sort(key=lambda s: (np.count_nonzero(s[self.linear.infected]), (s == 0).tolist()))
        return [self._with_stability(state, parameters) for state in found]

    def _with_stability(self, state: Array, parameters: Array) -> Equilibrium:
        jacobian = self.linear.jacobian(0, state[None], parameters[None])[0]
        return Equilibrium(
            state=dict(zip(self.model.states, state.tolist(), strict=True)),
            stable=bool(np.linalg.eigvals(jacobian).real.max() < -_ROUNDING),
        )


def _roots(equations: list[sp.Expr], unknowns: list[sp.Symbol]) -> list[dict]:
    """A product is zero where any factor is, and each choice of factors is far quicker to solve."""
    factors = [[f for f, _ in sp.factor_list(sp.numer(sp.together(e)))[1]] for e in equations]
    roots: list[dict] = []
    for choice in itertools.product(*factors):
        found = sp.solve(choice, unknowns, dict=True, simplify=False)
        roots += [root for root in found if root not in roots]
    return roots


def _rational(number: float | sp.Expr) -> sp.Rational:
    return sp.Rational(repr(float(number)))
