rule forecast:
    """Run every scenario over the posterior."""
    input:
        rules.ingest.output.observations,
        rules.summarise.output.posterior,
    output:
        "results/{model}/forecast.csv",
        "results/{model}/impact.csv",
        "results/{model}/impact_by_year.csv",
        "results/{model}/scenarios.json",
        "results/{model}/infections.npz",
    params:
        settings=lambda w: dag.settings_file(slices.forecast_slice(settings, w.model)),
        code=lambda w: dag.model_code(w.model, "scenarios"),
    log:
        "results/logs/{model}/forecast.log",
    benchmark:
        "results/benchmarks/{model}/forecast.tsv"
    shell:
        "{PYTHON:q} -m corridor job forecast {params.settings:q} {input:q} 2>&1 | tee {log:q}"
