rule plot_calibration:
    """Draw the fit, the priors against the posterior, the traces and the corner plot."""
    input:
        **rules.summarise.output,
    output:
        "results/{model}/plots/fit.png",
        "results/{model}/plots/prior_posterior.png",
        "results/{model}/plots/traces.png",
        "results/{model}/plots/corner.png",
    params:
        code=dag.code_fingerprint("reporting"),
    log:
        "results/logs/{model}/plot_calibration.log",
    benchmark:
        "results/benchmarks/{model}/plot_calibration.tsv"
    shell:
        "{PYTHON:q} -m corridor job plot-calibration {input.diagnostics:q} {output:q}"
        " 2>&1 | tee {log:q}"


rule plot_forecasts:
    """Draw the baseline, and two fan charts for each lever."""
    input:
        rules.forecast.output,
        diagnostics=rules.summarise.output.diagnostics,
    output:
        directory("results/{model}/plots/forecasts"),
    params:
        code=dag.code_fingerprint("reporting"),
    log:
        "results/logs/{model}/plot_forecasts.log",
    benchmark:
        "results/benchmarks/{model}/plot_forecasts.tsv"
    shell:
        "{PYTHON:q} -m corridor job plot-forecasts {input.diagnostics:q} {output:q}"
        " 2>&1 | tee {log:q}"
