FIT_FILES = dict(
    best_fit="results/{model}/best_fit.json",
    profiles="results/{model}/profiles.csv",
)
POSTERIOR_FILES = dict(
    posterior="results/{model}/posterior.nc",
    diagnostics="results/{model}/diagnostics.json",
    parameters="results/{model}/parameters.csv",
    fit="results/{model}/fit.csv",
    paths="results/{model}/paths.csv",
    gaps="results/{model}/gaps.csv",
    reproduction="results/{model}/reproduction.csv",
    settings="results/{model}/settings.json",
    model="results/{model}/model.json",
    handover="results/{model}/handover.json",
)


rule best_fit:
    """Find the posterior's mode with lmfit from several starts, and profile the main parameters."""
    input:
        evidence=fitted_evidence,
        due=due("best_fit"),
    output:
        **FIT_FILES,
    wildcard_constraints:
        model=MAIN,
    params:
        **told("best_fit"),
    log:
        "results/logs/{model}/best_fit.log",
    benchmark:
        "results/benchmarks/{model}/best_fit.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 10
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("best-fit {params.settings:q} {input.evidence:q} {output.best_fit:q}")


rule sample:
    """Run one independent emcee ensemble."""
    input:
        evidence=fitted_evidence,
        best_fit=rules.best_fit.output.best_fit,
        due=due("sample"),
    output:
        "results/{model}/ensembles/{number}.npz",
    params:
        **told("sample"),
    log:
        "results/logs/{model}/sample_{number}.log",
    benchmark:
        "results/benchmarks/{model}/sample_{number}.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 10
    resources:
        mem_mb=700,
        runtime=30,
    shell:
        job(
            "sample {params.settings:q} {input.evidence:q} {input.best_fit:q}"
            " {wildcards.number} {output:q}"
        )


rule summarise:
    """Join the ensembles, sample on if they fall short, and check the result."""
    input:
        evidence=fitted_evidence,
        best_fit=rules.best_fit.output.best_fit,
        ensembles=ensembles,
        due=due("summarise"),
    output:
        **POSTERIOR_FILES,
    wildcard_constraints:
        model=MAIN,
    params:
        **told("summarise"),
    log:
        "results/logs/{model}/summarise.log",
    benchmark:
        "results/benchmarks/{model}/summarise.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 10
    resources:
        mem_mb=1000,
        runtime=60,
    shell:
        job(
            "summarise {params.settings:q} {input.evidence:q} {input.best_fit:q}"
            " {input.ensembles:q}"
        )


rule calibrate:
    """All three of those steps, for a small model."""
    input:
        evidence=fitted_evidence,
        due=due("calibrate"),
    output:
        **FIT_FILES,
        **POSTERIOR_FILES,
    wildcard_constraints:
        model=SMALL,
    params:
        **told("calibrate"),
    log:
        "results/logs/{model}/calibrate.log",
    benchmark:
        "results/benchmarks/{model}/calibrate.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=30,
    shell:
        job("calibrate {params.settings:q} {input.evidence:q} {output.best_fit:q}")


rule verdict:
    """The gate: nothing is forecast from a calibration that failed its checks."""
    input:
        diagnostics=rules.summarise.output.diagnostics,
        due=due("verdict"),
    output:
        "results/{model}/verdict.txt",
    params:
        **told("verdict"),
    log:
        "results/logs/{model}/verdict.log",
    benchmark:
        "results/benchmarks/{model}/verdict.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 10
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("verdict {params.settings:q} {input.diagnostics:q} {output:q}")
