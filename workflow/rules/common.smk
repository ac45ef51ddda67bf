from pathlib import Path

from corridor import dag
from corridor.config import slices

# Bad config stops here, before any job starts.
JOBS = dag.start(workflow, config)
settings = JOBS.config
shell.prefix(dag.shell_prefix())

ENVIRONMENT = "../../environment.yml"
THREADS = dag.threads_per_job(workflow.resource_settings.cores)
MAIN = settings.costs.model
PAPERS = slices.papers_slice(settings)
# A published model is calibrated, or drawn, in little more time than a job takes to start.
SMALL = "|".join(name for name in settings.models if name != MAIN) or "(?!)"
BRIEFS = ["summary", "circumcision", "funding", "clearance", "prep"]
CALIBRATION_PLOTS = "fit prior_posterior traces corner ranks predictive residuals profiles".split()


wildcard_constraints:
    model="|".join(settings.models),
    number=r"\d+",


def due(name):
    """An input that is new exactly when the job's receipt no longer stands."""

    def flag(wildcards):
        if name not in ("ingest", "experiments"):
            # Planned afresh after ingest, or a job stays due though its inputs did not change.
            checkpoints.ingest.get()
        path, is_due = JOBS.flag(name, wildcards)
        return path if is_due else ancient(path)

    return flag


def told(rule):
    return {
        "settings": lambda wildcards: JOBS.settings_file(rule, wildcards),
        "order": lambda wildcards, input, output: JOBS.order(rule, wildcards, input, output),
    }


def job(command):
    return f"CORRIDOR_ORDER={{params.order:q}} corridor job {command} 2>&1 | tee {{log:q}}"


# Ingest is a checkpoint: Snakemake plans again after it, and compares these files by content.
def fitted_evidence(wildcards):
    return checkpoints.ingest.get().output.fitted


def all_evidence(wildcards):
    return checkpoints.ingest.get().output.history


def county_evidence(wildcards):
    return checkpoints.ingest.get().output.counties


def run_record(wildcards):
    """It changes whenever any figure does, so it stands in for observations.csv too."""
    return checkpoints.identify.get().output.run


def shares_if_limited(wildcards):
    """National results wait for the counties only if a scenario is limited to some of them."""
    scenarios = settings.scenarios.get(wildcards.get("model", MAIN), {}).values()
    is_limited = any(scenario.counties is not None for scenario in scenarios)
    return [rules.county_fit.output.shares, *rules.county_verdict.output] if is_limited else []


def main_folder(wildcards, output):
    return (Path(output[0]).parents[1] / MAIN).as_posix()


def ensembles(wildcards):
    count = settings.for_model(wildcards.model).calibration.ensembles
    return expand(rules.sample.output, model=wildcards.model, number=range(1, count + 1))


def reviewed_tables(model):
    """The later tables that a model's diagnostics page shows."""
    tables = [rules.forecast.output.drivers]
    if model in settings.backtests.models:
        tables.append(rules.backtest.output.backtest_scores)
    if model in settings.cross_checks:
        tables.extend(rules.cross_check.output)
    return expand(tables, model=model)


def findings(wildcards):
    """What the briefs are written from."""
    return [
        run_record(wildcards),
        *rules.costs.output,
        *rules.allocate.output,
        *rules.value_information.output,
        *rules.county_forecast.output,
        *rules.county_allocate.output,
        *expand([*rules.summarise.output, *rules.forecast.output], model=MAIN),
        *reviewed_tables(MAIN),
    ]


def released_files(wildcards):
    every_model = [
        rules.best_fit.output,
        rules.summarise.output,
        rules.verdict.output,
        rules.forecast.output,
        rules.plot_calibration.output,
        rules.report.output,
    ]
    backtested = [model for model in settings.models if model in settings.backtests.models]
    checked = [model for model in settings.models if model in settings.cross_checks]
    return [
        *rules.ingest.output,
        *rules.data_report.output,
        *(path for output in every_model for path in expand(output, model=settings.models)),
        *expand([*rules.backtest.output, *rules.plot_backtests.output], model=backtested),
        *expand(rules.cross_check.output, model=checked),
        *(rules.experiments.output if PAPERS.papers else []),
        *(rules.compare_models.output if settings.models[1:] else []),
        *rules.county_fit.output,
        *rules.county_verdict.output,
        *rules.county_forecast.output,
        *rules.county_allocate.output,
        *rules.county_report.output,
        *rules.costs.output,
        *rules.allocate.output,
        *rules.value_information.output,
        rules.identify.output.run,
        *rules.changes.output,
        *rules.what_if.output,
        *rules.briefs.output,
        *rules.county_briefs.output,
        *rules.workbook.output,
    ]


def everything(wildcards):
    # Snakemake would not miss a file between, such as one that a failed job left deleted.
    return [*released_files(wildcards), rules.identify.output.checked, *rules.publish.output]
