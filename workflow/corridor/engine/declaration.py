"""The one description of a model: states, parameters and flows in SymPy."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import sympy as sp

from corridor.engine.curves import Curve

if TYPE_CHECKING:
    from corridor.ingest.evidence import Evidence

TIME = sp.Symbol("time")

Domain = tuple[float, float]
ANY: Domain = (-math.inf, math.inf)
POSITIVE: Domain = (0.0, math.inf)
SHARE: Domain = (0.0, 1.0)

# In place of an age range, on an output that is not for publication.
WORKING = "working"
# Before an indicator: that figure as clinics would count it, which their counts are compared with.
COUNTED = "counted_"

Timing = Literal["mid-year", "year-end"]
Term: TypeAlias = sp.Expr | float


def outside(value: float, domain: Domain) -> str | None:
    """What is wrong with a value, if anything."""
    lowest, highest = domain
    if math.isfinite(value) and lowest <= value <= highest:
        return None
    allowed = f"{lowest:g} or more" if highest == math.inf else f"{lowest:g} to {highest:g}"
    hint = " Write 50% as 0.5." if highest == 1 < value else ""
    return f"{value:g} is not possible. Give {allowed}.{hint}"


@dataclass(frozen=True)
class State:
    symbol: sp.Symbol
    initial: sp.Expr
    infected: bool
    label: str
    is_people: bool = True


@dataclass(frozen=True)
class Quantity:
    """A number that config supplies: a parameter, or a curve over time."""

    symbol: sp.Symbol
    label: str
    unit: str
    domain: Domain
    # A paper's own value, and where it is printed. Config may leave such a parameter out.
    default: float | None = None
    source: str = ""


@dataclass(frozen=True)
class Purchase:
    """What money buys through a control: a service, for one group or of one product."""

    # "treatment" is finding people and starting them on it; "upkeep" is keeping them on it.
    service: str
    of: str
    # The control's value with no more money, where that is one number.
    usual: float | None = None
    # Whom it serves.
    users: str = ""
    # A `CountyWeights`. With none, it takes its programme's.
    county_weights: tuple[str, ...] = ()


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
    buys: Purchase | None = None
    # It sets total spending, or what a change in total spending does.
    is_spending: bool = False
    # It is a share of a cut. Where the cut ramps, it does not, or the two ramps would multiply.
    is_share_of_cut: bool = False


@dataclass(frozen=True)
class Flow:
    """People moving out of a state at `rate` per person a year; no target means they leave."""

    source: sp.Symbol
    target: sp.Symbol | None
    rate: sp.Expr


class Discrepancy(NamedTuple):
    indicator: str
    population: str
    # A gap in a flow needs a lasting factor. One in a stock, once closed, stays closed.
    lasts: bool
    # The input that holds the SD of the factor's logarithm, if it has one.
    spread: str


class OutputKey(NamedTuple):
    indicator: str
    population: str
    age: str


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
    paid_by_health: bool = True


InputBuilder = Callable[["Evidence", Mapping[str, Curve]], Mapping[str, Curve]]


@dataclass
class Model:
    """Built by calling its methods in reading order. Each returns a symbol for later lines."""

    name: str
    first_year: int = 0
    last_year: int = 0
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
    # By indicator and population, the one age range that tables with no ages show.
    outputs: dict[tuple[str, str], Output] = field(default_factory=dict)
    # Controls that are shares of the same people, so that together they cannot pass 100%.
    exclusive_shares: list[tuple[str, ...]] = field(default_factory=list)
    main_parameters: tuple[str, ...] = ()
    # With these parameters at 0, nobody starts infected.
    seed_parameters: tuple[str, ...] = ()
    # Infected states that a paper gives a reproduction number of their own.
    group_r0s: dict[str, sp.Symbol] = field(default_factory=dict)
    citation: str = ""
    # Every output, whatever its ages.
    reported: dict[OutputKey, Output] = field(default_factory=dict)
    _names: set[str] = field(default_factory=lambda: {TIME.name})
    # Inputs that scale a rate and are 1 while fitting, each with the output whose gap it closes.
    gaps: dict[str, Discrepancy] = field(default_factory=dict)
    _shared: dict[sp.Expr, sp.Symbol] = field(default_factory=dict)

    def state(
        self,
        name: str,
        initial: Term = 0,
        label: str = "",
        *,
        infected: bool = False,
        is_people: bool = True,
    ) -> sp.Symbol:
        symbol = self._new_symbol(name)
        self.states[name] = State(symbol, sp.sympify(initial), infected, label, is_people)
        return symbol

    def parameter(
        self,
        name: str,
        unit: str,
        label: str,
        domain: Domain = POSITIVE,
        default: float | None = None,
        source: str = "",
    ) -> sp.Symbol:
        symbol = self._new_symbol(name)
        self.parameters[name] = Quantity(symbol, label, unit, domain, default, source)
        return symbol

    def compartments(self, uninfected: dict[str, str], infected: dict[str, str]) -> list[sp.Symbol]:
        """Several states at once, each with its label."""
        labels = (uninfected | infected).items()
        return [self.state(name, 0, label, infected=name in infected) for name, label in labels]

    def tabled(self, table: Mapping[str, tuple]) -> SimpleNamespace:
        """Several parameters at once. A row holds the arguments of `parameter`."""
        return SimpleNamespace(**{name: self.parameter(name, *row) for name, row in table.items()})

    def input(self, name: str) -> sp.Symbol:
        """A curve over time that `build_inputs` supplies."""
        self.inputs[name] = self._new_symbol(name)
        return self.inputs[name]

    def gap(
        self,
        name: str,
        indicator: str,
        population: str,
        *,
        lasts: bool = True,
        error: sp.Symbol | None = None,
    ) -> sp.Symbol:
        """A factor that brings forecasts of this output to its newest estimate.

        `error` is a standard normal parameter, through which they take on its uncertainty too.
        """
        factor = self.input(name)
        spread = self.input(f"{name}_spread").name if error else ""
        self.gaps[name] = Discrepancy(indicator, population, lasts, spread)
        if not error:
            return factor
        return self.define(f"{name}_drawn", factor * sp.exp(error * self.inputs[spread]))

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
        buys: Purchase | None = None,
        is_spending: bool = False,
        is_share_of_cut: bool = False,
    ) -> sp.Symbol:
        """Equals `baseline` until a scenario moves it, along its ramp, to the value it sets."""
        progress, value = self.input(f"{name}_progress"), self.input(f"{name}_value")
        self.controls[name] = Control(
            lever,
            label,
            unit,
            domain,
            ramps,
            progress.name,
            value.name,
            buys,
            is_spending,
            is_share_of_cut,
        )
        # In this form a control that is unset, or set to its baseline, changes no digit.
        start = self.define(f"{name}_baseline", baseline)
        return self.define(f"{name}_in_force", start + progress * (value - start))

    def define(self, name: str, expression: Term) -> sp.Symbol:
        """Names a step. One that holds no state is computed outside the solver's inner loop."""
        symbol = self._new_symbol(name)
        self.definitions[symbol] = sp.sympify(expression)
        return symbol

    def shared(self, stem: str, expression: sp.Expr) -> sp.Symbol:
        """Names a step that many groups may have in common, so that it is computed once."""
        if expression not in self._shared:
            self._shared[expression] = self.define(f"{stem}_{len(self._shared)}", expression)
        return self._shared[expression]

    def entry(self, target: sp.Symbol, people_per_year: Term) -> None:
        self.entries.append((target, sp.sympify(people_per_year)))

    def flow(self, source: sp.Symbol, target: sp.Symbol | None, rate: Term) -> None:
        self.flows.append(Flow(source, target, sp.sympify(rate)))

    def deaths(self, rate: Term, extra_if_infected: Term = 0) -> None:
        """From every state declared so far."""
        for state in self.states.values():
            self.flow(state.symbol, None, rate + (extra_if_infected if state.infected else 0))

    def yearly_total(self, name: str, per_year: Term) -> sp.Symbol:
        """The integral of `per_year` since 1 January, for use in year-end outputs."""
        symbol = self._new_symbol(name)
        self.totals[symbol] = sp.sympify(per_year)
        return symbol

    def output(
        self, indicator: str, population: str, age: str, unit: str, timing: Timing, value: Term
    ) -> None:
        """Declare the whole age range first: tables with no ages show that one."""
        self.report(Output(indicator, population, age, unit, timing, sp.sympify(value)))

    def working_output(
        self, indicator: str, population: str, unit: str, timing: Timing, value: Term
    ) -> None:
        """For later stages' sums. No table of forecasts shows it."""
        self.output(indicator, population, WORKING, unit, timing, value)

    def report(self, output: Output) -> None:
        key = OutputKey(output.indicator, output.population, output.age)
        if key in self.reported:
            raise ValueError(f"Model '{self.name}': {', '.join(key)} is reported twice.")
        self.reported[key] = output
        if output.age != WORKING and not output.indicator.startswith(COUNTED):
            self.outputs.setdefault((output.indicator, output.population), output)

    def output_key(self, indicator: str, population: str, age: str = "") -> OutputKey:
        """With no age, the whole range."""
        return OutputKey(indicator, population, age or self.outputs[indicator, population].age)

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

    def infections(self) -> list[Flow]:
        """The flows from an uninfected state to an infected one."""
        infected = {state.symbol for state in self.states.values() if state.infected}
        return [f for f in self.flows if f.source not in infected and f.target in infected]

    def with_idle_controls(self, curves: Mapping[str, Curve]) -> dict[str, Curve]:
        """Completes the inputs with controls that no scenario has touched."""
        idle = {
            name: Curve.constant(0)
            for control in self.controls.values()
            for name in (control.progress_input, control.value_input)
        }
        idle |= {gap.spread: Curve.constant(0) for gap in self.gaps.values()}
        complete = {**idle, **dict.fromkeys(self.gaps, Curve.constant(1)), **curves}
        return {name: complete[name] for name in self.inputs}

    def _new_symbol(self, name: str) -> sp.Symbol:
        if name in self._names or not name.isidentifier():
            raise ValueError(f"Model '{self.name}': '{name}' is taken or is not an identifier.")
        self._names.add(name)
        return sp.Symbol(name)
