"""Kenya's HIV data in; calibrated forecasts of four levers out."""

import sys

from corridor import dag
from corridor.config import slices

# Bad config stops here, before any job starts.
settings = dag.checked_config(
    workflow.config_settings.configfiles, workflow.config_settings.config
)
PYTHON = sys.executable


wildcard_constraints:
    model="|".join(settings.models),
    ensemble=r"\d+",


include: "workflow/rules/ingest.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/scenarios.smk"
include: "workflow/rules/reporting.smk"
include: "workflow/rules/papers.smk"
include: "workflow/rules/release.smk"


rule all:
    default_target: True
    input:
        expand(rules.verdict.output, model=settings.models),
        rules.data_report.output,
        PAPER_RESULTS,
