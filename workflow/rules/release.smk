rule verdict:
    """Fail the run if the calibration failed its checks. It goes last, so the plots are there."""
    input:
        rules.plot_calibration.output,
        rules.plot_forecasts.output,
        diagnostics=rules.summarise.output.diagnostics,
    output:
        "results/{model}/verdict.txt",
    params:
        settings=lambda w: dag.settings_file(settings.for_model(w.model).checks),
        code=dag.code_fingerprint("release"),
    log:
        "results/logs/{model}/verdict.log",
    benchmark:
        "results/benchmarks/{model}/verdict.tsv"
    shell:
        "{PYTHON:q} -m corridor job verdict {params.settings:q} {input.diagnostics:q} {output:q}"
        " 2>&1 | tee {log:q}"
