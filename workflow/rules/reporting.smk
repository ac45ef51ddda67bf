rule plot_calibration:
    """Draw the fit, the posterior and the checks on them."""
    input:
        rules.best_fit.output.profiles,
        **rules.summarise.output,
    output:
        expand("results/{{model}}/plots/{plot}.png", plot=CALIBRATION_PLOTS),
    params:
        code=dag.code("reporting"),
    log:
        "results/logs/{model}/plot_calibration.log",
    benchmark:
        "results/benchmarks/{model}/plot_calibration.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job plot-calibration {input.diagnostics:q} 2>&1 | tee {log:q}"


rule plot_backtests:
    """Draw each backtest's predictions."""
    input:
        rules.backtest.output,
        rules.summarise.output.fit,
    output:
        "results/{model}/plots/backtests.png",
    params:
        code=dag.code("reporting"),
    log:
        "results/logs/{model}/plot_backtests.log",
    benchmark:
        "results/benchmarks/{model}/plot_backtests.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job plot-backtests {output:q} 2>&1 | tee {log:q}"


rule report:
    """Draw the fan charts, and write the diagnostics page."""
    input:
        rules.summarise.output,
        rules.forecast.output,
        tables=lambda w: reviewed_tables(w.model),
    output:
        directory("results/{model}/plots/forecasts"),
        page="results/{model}/diagnostics.html",
    params:
        code=dag.code("reporting"),
    log:
        "results/logs/{model}/report.log",
    benchmark:
        "results/benchmarks/{model}/report.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job report {output.page:q} {input.tables:q} 2>&1 | tee {log:q}"


rule briefs:
    """Write the five briefs and the index page."""
    input:
        rules.ingest.output.observations,
        rules.identify.output,
        rules.costs.output,
        rules.allocate.output,
        expand(rules.forecast.output, model=MAIN),
        "results/changes.json",
        expand(rules.summarise.output, model=settings.models),
        reviewed_tables(MAIN),
    output:
        report(expand("results/briefs/{name}.pdf", name=BRIEFS), category="Briefs"),
        report(expand("results/charts/{name}.png", name=BRIEFS), category="Charts"),
        expand("results/charts/{name}.svg", name=BRIEFS),
        page="results/index.html",
    params:
        settings=dag.settings_file(slices.brief_slice(settings)),
        code=dag.code("reporting"),
    log:
        "results/logs/briefs.log",
    benchmark:
        "results/benchmarks/briefs.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job briefs {params.settings:q} {output.page:q} 2>&1 | tee {log:q}"


rule workbook:
    """Write the tables as one workbook."""
    input:
        rules.ingest.output.observations,
        rules.identify.output,
        rules.costs.output,
        rules.allocate.output,
        expand(rules.forecast.output, model=MAIN),
    output:
        "results/tables.xlsx",
    params:
        settings=dag.settings_file(slices.brief_slice(settings)),
        code=dag.code("reporting"),
    log:
        "results/logs/workbook.log",
    benchmark:
        "results/benchmarks/workbook.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job workbook {params.settings:q} {output:q} 2>&1 | tee {log:q}"
