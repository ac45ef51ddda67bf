"""Runs many parameter sets side by side through the compiled kernel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from corridor.engine.compiler import compiled_kernel
from corridor.engine.curves import Array, Curve
from corridor.engine.declaration import Model
from corridor.engine.vectors import DOUBLE, SINGLE, Precision


class Observable(NamedTuple):
    """One output in one year. With no age, it is for the whole range that the model reports."""

    indicator: str
    population: str
    year: int
    age: str = ""


class Solution(NamedTuple):
    """(sets, observables) in the outputs' units, and (sets,). A failed set's row is NaN."""

    values: Array
    failed: NDArray[np.bool_]


class Solver:
    def __init__(self, model: Model, precision: Precision = DOUBLE, declared_by: str = "") -> None:
        self.model, self._declared_by = model, declared_by
        self.kernel = compiled_kernel(model, precision, declared_by)

    @cached_property
    def in_single_precision(self) -> "Solver":
        return Solver(self.model, SINGLE, self._declared_by)

    def for_figures(
        self,
        figures: Sequence[Observable],
        inputs: Mapping[str, Curve],
        steps_per_year: int,
        from_year: int | None = None,
        states_at: int | None = None,
    ) -> "Plan":
        """With `from_year`, the plan runs on from the states on 1 January of that year.

        With `states_at`, the states on 1 January of that year follow the figures.
        """
        rows = {key: row for row, key in enumerate(self.model.reported)}
        wanted = []

        @cache
        def place(*output: str) -> tuple[float, int]:
            key = self.model.output_key(*output)
            return 0.5 if self.model.reported[key].timing == "mid-year" else 1, rows[key]

        for indicator, population, year, *age in figures:
            time_of_year, row = place(indicator, population, *age)
            wanted.append((year + time_of_year, row))
        if states_at:
            wanted += [(states_at, len(rows) + row) for row in range(len(self.model.states))]
        return self._plan(wanted, inputs, steps_per_year, from_year)

    def for_means(
        self,
        spans: Sequence[Sequence[Observable]],
        inputs: Mapping[str, Curve],
        steps_per_year: int,
    ) -> "Plan":
        """A column for each span: the mean of its figures."""
        plan = self.for_figures(
            [figure for span in spans for figure in span], inputs, steps_per_year
        )
        return replace(plan, spans=np.array([len(span) for span in spans]))

    def for_states(
        self, times: Sequence[float], inputs: Mapping[str, Curve], steps_per_year: int
    ) -> "Plan":
        """Columns run through every state at the first time, then at the second, and so on."""
        first = len(self.model.reported)
        rows = range(first, first + len(self.model.states))
        return self._plan([(time, row) for time in times for row in rows], inputs, steps_per_year)

    def _plan(
        self,
        wanted: Sequence[tuple[float, int]],
        inputs: Mapping[str, Curve],
        steps_per_year: int,
        from_year: int | None = None,
    ) -> "Plan":
        model = self.model
        first_year = model.first_year if from_year is None else from_year
        times, rows = np.array(wanted, dtype=float).T
        exact_steps = (times - first_year) * steps_per_year
        steps = np.rint(exact_steps).astype(np.int64)
        if steps.min() < 0 or not np.allclose(steps, exact_steps, rtol=0, atol=1e-6):
            raise ValueError(f"Times must fall on the solver's steps, from {first_year}.")
        edges = first_year + np.arange(max(steps.max(), 1) + 1) / steps_per_year
        middles = (edges[:-1] + edges[1:]) / 2
        moments = np.array([edges[:-1], middles, edges[1:]])
        curves = model.with_idle_controls(inputs).values()
        columns = [moments, *(_in_each_step(curve, moments) for curve in curves)]
        order = np.argsort(steps, kind="stable")
        return Plan(
            solver=self,
            inputs=np.ascontiguousarray(np.transpose(columns)),
            steps_per_year=steps_per_year,
            steps=steps[order],
            rows=rows[order].astype(np.int64),
            columns=np.argsort(order),
        )


def _in_each_step(curve: Curve, moments: Array) -> Array:
    """Both are (3, steps): at each step's start, middle and end."""
    if len(curve.values) == 1:
        return np.full(moments.shape, curve.values[0])
    return np.array([curve(moments[0]), curve(moments[1]), curve.just_before(moments[2])])


@dataclass(frozen=True)
class Plan:
    """Everything about a run but the parameters, prepared once for many calls."""

    solver: Solver
    inputs: Array
    steps_per_year: int
    steps: NDArray[np.int64]
    rows: NDArray[np.int64]
    columns: NDArray[np.intp]
    # How many columns in turn are averaged into one.
    spans: NDArray[np.intp] | None = None

    def with_inputs(self, changes: Mapping[str, Curve]) -> "Plan":
        inputs = self.inputs.copy()
        for column, name in enumerate(self.solver.model.inputs, 1):
            if name in changes:
                inputs[:, :, column] = _in_each_step(changes[name], inputs[:, :, 0].T).T
        return replace(self, inputs=inputs)

    def run(self, parameters: Array, starts: Array | None = None) -> Solution:
        """`parameters` is (sets, parameters) and `starts` (sets, states), in the declared order."""
        sets = np.array(parameters, dtype=np.float64, order="C", ndmin=2)
        expected = len(self.solver.model.parameters)
        # The kernel checks no bounds.
        if sets.shape[1] != expected:
            raise ValueError(f"Expected {expected} parameters a row, not {sets.shape[1]}.")
        states = len(self.solver.model.states)
        starts = np.empty((0, states)) if starts is None else np.array(starts, order="C")
        if starts.shape not in ((0, states), (len(sets), states)):
            raise ValueError(f"Expected {states} starting states for each parameter set.")
        values = np.empty((len(sets), len(self.steps)))
        failed = np.empty(len(sets), dtype=np.bool_)
        self.solver.kernel(
            sets, starts, self.inputs, self.steps_per_year, self.steps, self.rows, values, failed
        )
        failed |= ~np.isfinite(values).all(axis=1)
        values[failed] = np.nan
        values = values.take(self.columns, axis=1)
        if self.spans is not None:
            values = np.add.reduceat(values, self.spans.cumsum() - self.spans, axis=1) / self.spans
        return Solution(values, failed)
