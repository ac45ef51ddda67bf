rule best_fit:
    """Find the posterior's mode with lmfit from several starts, and profile the main parameters."""
    input:
        fitted_evidence,
    output:
        best_fit="results/{model}/best_fit.json",
        profiles="results/{model}/profiles.csv",
    params:
        settings=lambda w: dag.settings_file(slices.fit_slice(settings, w.model)),
        code=lambda w: dag.model_code(w.model, "calibration"),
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
        "corridor job best-fit {params.settings:q} {input:q} {output.best_fit:q}"
        " 2>&1 | tee {log:q}"


rule sample:
    """Run one independent emcee ensemble."""
    input:
        fitted_evidence,
        rules.best_fit.output.best_fit,
    output:
        "results/{model}/ensembles/{number}.npz",
    params:
        settings=rules.best_fit.params.settings,
        code=rules.best_fit.params.code,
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
        "corridor job sample {params.settings:q} {input:q} {wildcards.number} {output:q}"
        " 2>&1 | tee {log:q}"


rule summarise:
    """Join the ensembles, sample on if they fall short, and check the result."""
    input:
        fitted_evidence,
        rules.best_fit.output.best_fit,
        ensembles,
    output:
        posterior="results/{model}/posterior.nc",
        diagnostics="results/{model}/diagnostics.json",
        parameters="results/{model}/parameters.csv",
        fit="results/{model}/fit.csv",
        paths="results/{model}/paths.csv",
        reproduction="results/{model}/reproduction.csv",
        settings="results/{model}/settings.json",
    params:
        settings=lambda w: dag.settings_file(slices.summary_slice(settings, w.model)),
        code=rules.best_fit.params.code,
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
        "corridor job summarise {params.settings:q} {input:q} 2>&1 | tee {log:q}"


rule verdict:
    """The gate: nothing is forecast from a calibration that failed its checks."""
    input:
        diagnostics=rules.summarise.output.diagnostics,
    output:
        "results/{model}/verdict.txt",
    params:
        settings=lambda w: dag.settings_file(settings.for_model(w.model).checks),
        code=dag.code("release/gate"),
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
        "corridor job verdict {params.settings:q} {input.diagnostics:q} {output:q}"
        " 2>&1 | tee {log:q}"
