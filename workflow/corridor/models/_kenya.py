"""Sets a printed model in Kenya's years and head counts, without changing its dynamics."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING

import sympy as sp

from corridor.engine.curves import Curve
from corridor.engine.declaration import SHARE, Lever, Model, Term
from corridor.models._series import head_count, spending_index

if TYPE_CHECKING:
    from corridor.ingest.evidence import Evidence

FIRST_YEAR, LAST_YEAR = 1980, 2055
_CAVEAT = "This is a published model, kept as printed. Base decisions on the combined model."


class Kenya:
    """`p` has the paper's parameters. Replace some, start each population, then `finish`."""

    def __init__(self, printed: Model, lever: str, label: str, population: str) -> None:
        self.printed = printed
        self.model = Model(printed.name, FIRST_YEAR, LAST_YEAR, self._inputs)
        self.model.parameters = dict(printed.parameters)
        self.model.levers = {lever: Lever(label, population, _CAVEAT)}
        self.p = SimpleNamespace(**{name: q.symbol for name, q in printed.parameters.items()})
        self._lever = lever
        self._counted: list[str] = []
        self._replacements: dict[sp.Symbol, sp.Expr] = {}
        self._populations: dict[str, dict[str, Term]] = {}

    def head_count(self, population: str) -> sp.Symbol:
        """The latest count in the data, held for all years."""
        self._counted.append(population)
        return self.model.input(f"{population}_count")

    def spending_index(self) -> sp.Symbol:
        self.model.assumption("early_spending", "USD", "Spending before the first report")
        return self.model.input("spending_index")

    def infected_at_start(self, population: str, label: str) -> sp.Symbol:
        name = f"{population}_infected_{FIRST_YEAR}"
        self.model.seed_parameters += (name,)
        return self.model.parameter(name, "proportion", f"{label} with HIV in {FIRST_YEAR}", SHARE)

    def derive(self, **expressions: Term) -> None:
        """These parameters follow from head counts, and are parameters no longer."""
        for name, expression in expressions.items():
            self._replacements[self.model.parameters.pop(name).symbol] = sp.sympify(expression)

    def per_head(self, **head_counts: sp.Expr) -> None:
        """Restates a mass-action beta as a yearly rate in a group of that size."""
        for name, count in head_counts.items():
            printed = self.model.parameters.pop(name)
            beta = self.model.parameter(name, "per year", printed.label)
            self._replacements[beta] = beta / count

    def control(self, *names: str, times: Term = 1) -> None:
        """Lets scenarios set these parameters."""
        for name in names:
            q = self.model.parameters[name]
            in_force = self.model.control(name, self._lever, q.symbol, q.unit, q.label, q.domain)
            self._replacements[q.symbol] = in_force * times

    def population(self, name: str, **initial: Term) -> None:
        """Its states, with their people in 1980. Whatever they flow into is tracked with them."""
        self._populations[name] = initial

    def finish(self, hiv_death_rate: sp.Symbol, on_treatment: str | None = None) -> Model:
        """A state that pools populations is split by origin, so each has a prevalence."""
        model = self.model
        for symbol, expression in self.printed.definitions.items():
            self._replacements[symbol] = model.define(symbol.name, self._replaced(expression))
        copies = {name: self._copy_states(name) for name in self._populations}
        for symbol in (state.symbol for state in self.printed.states.values()):
            self._replacements[symbol] = sum(
                own[symbol] for own in copies.values() if symbol in own
            )
        for target, people in self.printed.entries:
            model.entry(self._replacements[target], self._replaced(people))
        for population, own in copies.items():
            flows = [flow for flow in self.printed.flows if flow.source in own]
            for flow in flows:
                model.flow(own[flow.source], own.get(flow.target), self._replaced(flow.rate))
            deaths = sum(
                own[flow.source] * self._replaced(flow.rate - flow.rate.subs(hiv_death_rate, 0))
                for flow in flows
                if flow.target is None
            )
            treated = own.get(sp.Symbol(on_treatment)) if on_treatment else None
            self._report(population, list(own.values()), deaths, treated)
        return model

    def _replaced(self, expression: sp.Expr) -> sp.Expr:
        return expression.xreplace(self._replacements)

    def _copy_states(self, population: str) -> dict[sp.Symbol, sp.Symbol]:
        initial = self._populations[population]
        reached = [self.printed.states[name].symbol for name in initial]
        for symbol in reached:
            targets = dict.fromkeys(f.target for f in self.printed.flows if f.source == symbol)
            reached += [
                target for target in targets if target is not None and target not in reached
            ]
        return {
            state.symbol: self.model.state(
                f"{name}_{population}", initial.get(name, 0), state.label, infected=state.infected
            )
            for name, state in self.printed.states.items()
            if state.symbol in reached
        }

    def _report(
        self, population: str, states: list[sp.Symbol], deaths: sp.Expr, treated: sp.Symbol | None
    ) -> None:
        model = self.model
        with_hiv = sum(state for state in states if model.states[state.name].infected)
        size = sum(states)
        infections = sum(f.source * f.rate for f in model.infections() if f.source in states)
        new = model.yearly_total(f"{population}_infected_in_year", infections)
        at_risk = model.yearly_total(f"{population}_years_at_risk", size - with_hiv)
        died = model.yearly_total(f"{population}_died_in_year", deaths)
        model.output("population_size", population, "15+", "people", "mid-year", size)
        model.output("prevalence", population, "15+", "proportion", "mid-year", with_hiv / size)
        model.output("plhiv", population, "15+", "people", "mid-year", with_hiv)
        model.output("new_infections", population, "15+", "people", "year-end", new)
        incidence = 1000 * new / at_risk
        model.output("incidence", population, "15+", "per 1000 person-years", "year-end", incidence)
        model.output("aids_deaths", population, "15+", "people", "year-end", died)
        if treated is not None:
            coverage = treated / (with_hiv + 1e-9)
            model.output("on_art", population, "15+", "people", "year-end", treated)
            model.output("art_coverage", population, "15+", "proportion", "year-end", coverage)

    def _inputs(self, evidence: "Evidence", assumed: Mapping[str, Curve]) -> dict[str, Curve]:
        curves = {f"{p}_count": Curve.constant(head_count(evidence, p)[1]) for p in self._counted}
        if "spending_index" in self.model.inputs:
            curves["spending_index"] = spending_index(evidence, assumed["early_spending"])
        return {**assumed, **curves}
