"""Kenya's HIV data in; calibrated forecasts, briefs and a checked release out."""

from corridor import dag
from corridor.config import slices

# Bad config stops here, before any job starts.
settings = dag.checked_config(
    workflow.config_settings.configfiles, workflow.config_settings.config
)
shell.prefix(dag.shell_prefix())
dag.forget_lost_release(Path("results/published.txt"))


include: "workflow/rules/common.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/identity.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/scenarios.smk"
include: "workflow/rules/validation.smk"
include: "workflow/rules/papers.smk"
include: "workflow/rules/reporting.smk"
include: "workflow/rules/release.smk"


rule all:
    default_target: True
    localrule: True
    input:
        # Snakemake would not miss a file between, such as one that a failed job left deleted.
        released_files,
        rules.publish.output,
