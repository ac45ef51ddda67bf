"""The one description of a model: states, parameters and flows in SymPy."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias

import sympy as sp

from corridor.engine.curves import Curve

if TYPE_CHECKING:
    from corridor.ingest.evidence import Evidence

TIME = sp.Symbol("time")

Domain = tuple[float, float]
ANY: Domain = (-math.inf, math.inf)
POSITIVE: Domain = (0.0, math.inf)
SHARE: Domain = (0.0, 1.0)

Timing = Literal["mid-year", "year-end"]
Term: TypeAlias = sp.Expr | float


@dataclass(frozen=True)
class State:
    symbol: sp.Symbol
    initial: sp.Expr
    infected: bool


@dataclass(frozen=True)
class Quantity:
    """A number that config supplies: a parameter, or a curve over time."""

    symbol: sp.Symbol
    label: str
    unit: str
    domain: Domain


@dataclass(frozen=True)
class Control:
    """Something that a scenario can set. Each belongs to one lever."""

    lever: str
    label: str
    unit: str
    domain: Domain
    ramps: bool
    progress_input: str
    value_input: str


@dataclass(frozen=True)
class Flow:
    """People moving out of a state at `rate` per person a year; no target means they leave."""

    source: sp.Symbol
    target: sp.Symbol | None
    rate: sp.Expr


@dataclass(frozen=True)
class Output:
    """A figure that the model reports for each year, named as in the data."""

    indicator: str
    population: str
    age: str
    unit: str
    timing: Timing
    expression: sp.Expr


@dataclass(frozen=True)
class Lever:
    """A family of controls, and what a reader of its chart must know."""

    label: str
    population: str
    caveat: str


InputBuilder = Callable[["Evidence", Mapping[str, Curve]], Mapping[str, Curve]]


@dataclass
class Model:
    """Built by calling its methods in reading order. Each returns a symbol for later lines."""

    name: str
    first_year: int
    last_year: int
    build_inputs: InputBuilder = lambda evidence, assumed: assumed
    states: dict[str, State] = field(default_factory=dict)
    parameters: dict[str, Quantity] = field(default_factory=dict)
    assumptions: dict[str, Quantity] = field(default_factory=dict)
    inputs: dict[str, sp.Symbol] = field(default_factory=dict)
    controls: dict[str, Control] = field(default_factory=dict)
    levers: dict[str, Lever] = field(default_factory=dict)
    definitions: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    entries: list[tuple[sp.Symbol, sp.Expr]] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)
    totals: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    outputs: dict[tuple[str, str], Output] = field(default_factory=dict)
    # Controls that are shares of the same people, so that together they cannot pass 100%.
    exclusive_shares: list[tuple[str, ...]] = field(default_factory=list)
    main_parameters: tuple[str, ...] = ()
    _names: set[str] = field(default_factory=lambda: {TIME.name})

    def state(self, name: str, initial: Term = 0, *, infected: bool = False) -> sp.Symbol:
        symbol = self._new_symbol(name)
        self.states[name] = State(symbol, sp.sympify(initial), infected)
        return symbol

    def parameter(self, name: str, unit: str, label: str, domain: Domain = POSITIVE) -> sp.Symbol:
        symbol = self._new_symbol(name)
        self.parameters[name] = Quantity(symbol, label, unit, domain)
        return symbol

    def input(self, name: str) -> sp.Symbol:
        """A curve over time that `build_inputs` supplies."""
        self.inputs[name] = self._new_symbol(name)
        return self.inputs[name]

    def assumption(self, name: str, unit: str, label: str, domain: Domain = POSITIVE) -> None:
        """A curve that config supplies to `build_inputs`."""
        self.assumptions[name] = Quantity(sp.Symbol(name), label, unit, domain)

    def assumed_input(
        self, name: str, unit: str, label: str, domain: Domain = POSITIVE
    ) -> sp.Symbol:
        """A curve that goes from config to the equations unchanged."""
        self.assumption(name, unit, label, domain)
        return self.input(name)

    def control(
        self,
        name: str,
        lever: str,
        baseline: Term,
        unit: str,
        label: str,
        domain: Domain = POSITIVE,
        *,
        ramps: bool = True,
    ) -> sp.Symbol:
        """Equals `baseline` until a scenario moves it, along its ramp, to the value it sets."""
        progress, value = self.input(f"{name}_progress"), self.input(f"{name}_value")
        self.controls[name] = Control(lever, label, unit, domain, ramps, progress.name, value.name)
        # In this form a control that is unset, or set to its baseline, changes no digit.
        start = self.define(f"{name}_baseline", baseline)
        return self.define(f"{name}_in_force", start + progress * (value - start))

    def define(self, name: str, expression: Term) -> sp.Symbol:
        """Names a step. One that holds no state is computed outside the solver's inner loop."""
        symbol = self._new_symbol(name)
        self.definitions[symbol] = sp.sympify(expression)
        return symbol

    def entry(self, target: sp.Symbol, people_per_year: Term) -> None:
        self.entries.append((target, sp.sympify(people_per_year)))

    def flow(self, source: sp.Symbol, target: sp.Symbol | None, rate: Term) -> None:
        self.flows.append(Flow(source, target, sp.sympify(rate)))

    def yearly_total(self, name: str, per_year: Term) -> sp.Symbol:
        """The integral of `per_year` since 1 January, for use in year-end outputs."""
        symbol = self._new_symbol(name)
        self.totals[symbol] = sp.sympify(per_year)
        return symbol

    def output(
        self, indicator: str, population: str, age: str, unit: str, timing: Timing, value: Term
    ) -> None:
        output = Output(indicator, population, age, unit, timing, sp.sympify(value))
        self.outputs[indicator, population] = output

    def derivatives(self) -> dict[sp.Symbol, sp.Expr]:
        """Each state's rate of change: what flows in, less what flows out."""
        gains: dict[sp.Symbol, list[sp.Expr]] = {s.symbol: [] for s in self.states.values()}
        exit_rates: dict[sp.Symbol, list[sp.Expr]] = {symbol: [] for symbol in gains}
        for target, people in self.entries:
            gains[target].append(people)
        for flow in self.flows:
            exit_rates[flow.source].append(flow.rate)
            if flow.target is not None:
                gains[flow.target].append(flow.rate * flow.source)
        return {s: sp.Add(*gains[s]) - s * sp.Add(*exit_rates[s]) for s in gains}

    def with_idle_controls(self, curves: Mapping[str, Curve]) -> dict[str, Curve]:
        """Completes the inputs with controls that no scenario has touched."""
        idle = {
            name: Curve.constant(0)
            for control in self.controls.values()
            for name in (control.progress_input, control.value_input)
        }
        complete = {**idle, **curves}
        return {name: complete[name] for name in self.inputs}

    def _new_symbol(self, name: str) -> sp.Symbol:
        if name in self._names or not name.isidentifier():
            raise ValueError(f"Model '{self.name}': '{name}' is taken or is not an identifier.")
        self._names.add(name)
        return sp.Symbol(name)
