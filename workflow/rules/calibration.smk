rule best_fit:
    """Find the posterior's mode with lmfit, from several starts."""
    input:
        rules.ingest.output.observations,
    output:
        "results/{model}/best_fit.json",
    params:
        settings=lambda w: dag.settings_file(slices.fit_slice(settings, w.model)),
        code=lambda w: dag.model_code(w.model, "calibration"),
    log:
        "results/logs/{model}/best_fit.log",
    benchmark:
        "results/benchmarks/{model}/best_fit.tsv"
    shell:
        "{PYTHON:q} -m corridor job best-fit {params.settings:q} {input:q} {output:q}"
        " 2>&1 | tee {log:q}"


rule sample:
    """Run one independent emcee ensemble."""
    input:
        rules.ingest.output.observations,
        rules.best_fit.output,
    output:
        "results/{model}/ensembles/{ensemble}.npz",
    params:
        settings=rules.best_fit.params.settings,
        code=rules.best_fit.params.code,
    log:
        "results/logs/{model}/sample_{ensemble}.log",
    benchmark:
        "results/benchmarks/{model}/sample_{ensemble}.tsv"
    shell:
        "{PYTHON:q} -m corridor job sample {params.settings:q} {input:q} {wildcards.ensemble}"
        " {output:q} 2>&1 | tee {log:q}"


rule summarise:
    """Join the ensembles, check them, and set the model beside every target."""
    input:
        rules.ingest.output.observations,
        rules.best_fit.output,
        lambda w: expand(
            rules.sample.output,
            model=w.model,
            ensemble=range(1, settings.for_model(w.model).calibration.ensembles + 1),
        ),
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
    shell:
        "{PYTHON:q} -m corridor job summarise {params.settings:q} {input:q} 2>&1 | tee {log:q}"
