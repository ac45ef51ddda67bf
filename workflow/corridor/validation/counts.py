"""Forecasts of what clinics will count. Each starts from the last count, and moves as the model
does."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from corridor.base.files import write_csv
from corridor.calibration.bound_model import BoundModel
from corridor.calibration.intervals import intervals
from corridor.calibration.stored import StoredCalibration
from corridor.calibration.streams import Stream, random_stream
from corridor.catalogue.indicators import CLINIC_COUNTS
from corridor.catalogue.measurements import COUNTERS
from corridor.catalogue.tables import columns_of
from corridor.config.slices import CountSlice
from corridor.engine.curves import Array
from corridor.engine.solver import Observable
from corridor.ingest.evidence import Evidence
from corridor.ingest.selection.counts import AGES, Series, national_counts

_YEARS_STORED = 5


def counts_ahead(
    setting: BoundModel,
    sets: Array,
    series: Series,
    past: pd.DataFrame,
    spans: Sequence[range],
    steps: int,
) -> Array:
    """(draws, spans), each a mean over its years. With no `past`, it has the model's own level."""
    anchors = list(past["span"].iloc[-1:])
    what, who, ages = series.output
    figures = [[Observable(what, who, year, ages) for year in span] for span in (*anchors, *spans)]
    solution = setting.solver.for_means(figures, setting.inputs, steps).run(sets)
    values = solution.values[~solution.failed]
    return values[:, 1:] * past["value"].iloc[-1] / values[:, :1] if anchors else values


def with_counting_error(counts: Array, sd: float, random: np.random.Generator) -> Array:
    """In mirrored pairs, which leave the median where it was."""
    errors = sd * random.standard_normal(counts.shape)
    return np.vstack([counts * np.exp(errors), counts * np.exp(-errors)])


def write_count_forecast(settings: CountSlice, history: Path, output: Path) -> None:
    table = pd.concat(_stored_forecasts(settings, history, StoredCalibration.open(output.parent)))
    write_csv(output, table[columns_of("count_forecast")])


def _stored_forecasts(
    settings: CountSlice, history: Path, stored: StoredCalibration
) -> Iterator[pd.DataFrame]:
    known = national_counts(Evidence.read(history).table, settings.estimate_sources)
    setting, forecast = stored.setting, settings.forecast
    sets, random = (
        stored.parameter_sets(forecast.draws),
        random_stream(settings.seed, Stream.COUNTS),
    )
    nothing = pd.DataFrame(columns=["span", "value", "year"])
    for series in (
        Series(c, what, who) for c in COUNTERS for what in CLINIC_COUNTS for who in AGES
    ):
        if series.output in setting.model.reported:
            past = known.get(series, nothing)
            first = min(max([forecast.from_year - 1, *(past["year"] + 1)]), forecast.to_year)
            years = range(first, first + _YEARS_STORED)
            spans = [range(year, year + 1) for year in years]
            counts = counts_ahead(setting, sets, series, past, spans, forecast.steps_per_year)
            counts = with_counting_error(
                counts, settings.likelihood.clinic_count.independent_sd, random
            )
            about = series._asdict() | {"counted_by": COUNTERS[series.counter], "year": years}
            yield pd.DataFrame(about | intervals(counts))
