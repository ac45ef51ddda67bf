"""For each rule: the settings that its job is told, and the code and data that it depends on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache

from corridor.config import slices
from corridor.config.fields import Section
from corridor.config.schema import Config
from corridor.fingerprints import SHARED_CODE, code_fingerprint, model_parts, text_fingerprint
from corridor.ingest.areas import REGISTER
from corridor.ingest.folder import (
    LITERATURE,
    checksums,
    literature_files,
    observation_files,
    side_checksums,
)
from corridor.ingest.literature import literature_table

DATA, FIT, CHECK = "Reading the data", "Calibrating the models", "Testing the models"
FORECAST, COST, PAPERS = "Running the scenarios", "Costing the options", "Repeating the papers"
COUNTIES = "Dividing among the counties"
REPORT, PUBLISH = "Drawing the charts and pages", "Writing the briefs, and publishing"


@dataclass(frozen=True)
class Rule:
    stage: str
    # Packages or modules of corridor. With "models", the engine and the job's own model.
    code: str
    settings: Callable[[Config, str], Section] | None = None
    # It reads files that are not among its Snakemake inputs.
    reads: Callable[["Inputs"], Mapping[str, str]] | None = None


@dataclass(frozen=True)
class Inputs:
    """The checksum of every file in the data folder that a run reads."""

    observations: dict[str, str] = field(default_factory=dict)
    others: dict[str, str] = field(default_factory=dict)
    # Of its figures, which saving it again leaves alone.
    literature: str = ""

    @classmethod
    def of(cls, config: Config) -> "Inputs":
        literature = text_fingerprint(literature_table(literature_files(config.data)).to_csv())
        observations = checksums(observation_files(config.data))
        return cls(observations, side_checksums(config.data), literature)

    def all(self) -> dict[str, str]:
        return self.observations | self.others

    def register(self) -> dict[str, str]:
        return {name: found for name, found in self.others.items() if name.endswith(REGISTER)}

    def for_ingest(self) -> dict[str, str]:
        return self.observations | {n: c for n, c in self.others.items() if LITERATURE not in n}


def _whole(slice_of: Callable[[Config], Section]) -> Callable[[Config, str], Section]:
    return lambda config, _: slice_of(config)


_FITTING = "models calibration validation/profiles"
_SUMMARY = "models calibration validation/summary validation/predictive"
_PROJECTING = "models calibration scenarios"
_DIVIDING = f"{_PROJECTING} counties ingest/areas ingest/county_rows"
RULES = {
    "ingest": Rule(DATA, "ingest", lambda config, _: config.data, Inputs.for_ingest),
    "data_report": Rule(DATA, "reporting"),
    "identify": Rule(DATA, "*", _whole(slices.identity_slice), Inputs.all),
    "best_fit": Rule(FIT, _FITTING, slices.fit_slice),
    "sample": Rule(FIT, "models calibration", slices.fit_slice),
    "summarise": Rule(FIT, _SUMMARY, slices.summary_slice),
    "calibrate": Rule(FIT, f"{_SUMMARY} validation/profiles", slices.summary_slice),
    "verdict": Rule(FIT, "release/gate", lambda config, model: config.for_model(model).checks),
    "backtest": Rule(CHECK, "models calibration validation ingest", slices.backtest_slice),
    "cross_check": Rule(
        CHECK,
        f"{_PROJECTING} validation ingest",
        slices.cross_check_slice,
        lambda inputs: {LITERATURE: inputs.literature},
    ),
    "rank_truths": Rule(CHECK, "models calibration validation", slices.synthetic_slice),
    "sbc": Rule(CHECK, "validation reporting"),
    "forecast": Rule(FORECAST, _DIVIDING, slices.forecast_slice),
    "county_fit": Rule(COUNTIES, _DIVIDING, _whole(slices.county_fit_slice), Inputs.register),
    "county_verdict": Rule(
        COUNTIES, "release/gate", lambda config, model: config.for_model(model).checks
    ),
    "county_forecast": Rule(COUNTIES, _DIVIDING, _whole(slices.county_forecast_slice)),
    "county_allocate": Rule(
        COUNTIES, f"{_DIVIDING} economics", _whole(slices.county_allocation_slice)
    ),
    "county_report": Rule(
        REPORT, "reporting", lambda config, model: config.for_model(model).forecast, Inputs.register
    ),
    "costs": Rule(COST, f"{_DIVIDING} economics", _whole(slices.cost_slice)),
    "allocate": Rule(COST, f"{_PROJECTING} economics", _whole(slices.allocation_slice)),
    "value_information": Rule(COST, "economics/information"),
    "experiments": Rule(PAPERS, "models/* engine papers reporting", _whole(slices.papers_slice)),
    "compare_models": Rule(PAPERS, "calibration papers reporting", _whole(slices.comparison_slice)),
    "plot_calibration": Rule(REPORT, "reporting"),
    "plot_backtests": Rule(REPORT, "reporting"),
    "report": Rule(REPORT, "reporting"),
    "plot_and_report": Rule(REPORT, "reporting"),
    "changes": Rule(REPORT, "release reporting"),
    "what_if": Rule(REPORT, f"{_PROJECTING} economics reporting", _whole(slices.what_if_slice)),
    "workbook": Rule(REPORT, "reporting", _whole(slices.brief_slice)),
    "briefs": Rule(PUBLISH, "reporting ingest/areas", _whole(slices.brief_slice)),
    "county_briefs": Rule(PUBLISH, "reporting ingest/areas", _whole(slices.brief_slice)),
    "publish": Rule(PUBLISH, "release", lambda config, _: config.data),
}


# Many rules rest on the same parts.
_code_of = cache(code_fingerprint)


@dataclass(frozen=True)
class Recipe:
    settings: Section | None
    # Of its code, and of the files that it reads besides its inputs.
    code: str
    fingerprint: str

    @classmethod
    def of(cls, rule: Rule, config: Config, model: str, inputs: Inputs) -> "Recipe":
        settings = rule.settings(config, model) if rule.settings else None
        parts = [part for part in rule.code.split() if part != "models"]
        parts += model_parts(model) if "models" in rule.code.split() else []
        read = rule.reads(inputs) if rule.reads else {}
        code = text_fingerprint(f"{_code_of(*parts, *SHARED_CODE)}{read}")
        told = settings and settings.model_dump_json()
        return cls(settings, code, text_fingerprint(f"{told}{code}"))
