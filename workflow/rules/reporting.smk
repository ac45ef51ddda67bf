rule plot_calibration:
    """Draw the fit, the posterior and the checks on them."""
    input:
        rules.best_fit.output.profiles,
        **rules.summarise.output,
        due=due("plot_calibration"),
    output:
        expand("results/{{model}}/plots/{plot}.png", plot=CALIBRATION_PLOTS),
    wildcard_constraints:
        model=MAIN,
    params:
        **told("plot_calibration"),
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
        job("plot-calibration {input.diagnostics:q}")


rule plot_backtests:
    """Draw each backtest's predictions."""
    input:
        rules.backtest.output,
        rules.summarise.output.fit,
        due=due("plot_backtests"),
    output:
        "results/{model}/plots/backtests.png",
    params:
        **told("plot_backtests"),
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
        job("plot-backtests {output:q}")


rule report:
    """Draw the fan charts, and write the diagnostics page."""
    input:
        rules.summarise.output,
        rules.forecast.output,
        tables=lambda w: reviewed_tables(w.model),
        due=due("report"),
    output:
        directory("results/{model}/plots/forecasts"),
        page="results/{model}/diagnostics.html",
    wildcard_constraints:
        model=MAIN,
    params:
        **told("report"),
    log:
        "results/logs/{model}/report.log",
    benchmark:
        "results/benchmarks/{model}/report.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 2
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("report {output.page:q} {input.tables:q}")


rule plot_and_report:
    """Every chart of a small model, and its diagnostics page."""
    input:
        rules.best_fit.output.profiles,
        rules.summarise.output,
        rules.forecast.output,
        tables=lambda w: reviewed_tables(w.model),
        due=due("plot_and_report"),
    output:
        expand("results/{{model}}/plots/{plot}.png", plot=CALIBRATION_PLOTS),
        directory("results/{model}/plots/forecasts"),
        page="results/{model}/diagnostics.html",
    wildcard_constraints:
        model=SMALL,
    params:
        **told("plot_and_report"),
    log:
        "results/logs/{model}/plot_and_report.log",
    benchmark:
        "results/benchmarks/{model}/plot_and_report.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("plot-and-report {output.page:q} {input.tables:q}")


rule briefs:
    """Write the five briefs and the index page."""
    input:
        findings,
        rules.county_report.output,
        "results/changes.json",
        expand(rules.summarise.output, model=settings.models),
        due=due("briefs"),
    output:
        report(expand("results/briefs/{name}.pdf", name=BRIEFS), category="Briefs"),
        expand("results/briefs/{name}.docx", name=BRIEFS),
        report(expand("results/charts/{name}.png", name=BRIEFS), category="Charts"),
        expand("results/charts/{name}.svg", name=BRIEFS),
        "results/headline.txt",
        page="results/index.html",
    params:
        **told("briefs"),
    log:
        "results/logs/briefs.log",
    benchmark:
        "results/benchmarks/briefs.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 3
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("briefs {params.settings:q} {output.page:q}")


rule county_briefs:
    """Write two pages for each county."""
    input:
        findings,
        due=due("county_briefs"),
    output:
        directory("results/briefs/counties"),
    params:
        **told("county_briefs"),
    log:
        "results/logs/county_briefs.log",
    benchmark:
        "results/benchmarks/county_briefs.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 3
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("county-briefs {params.settings:q} {output:q}")


rule workbook:
    """Write the tables as one workbook."""
    input:
        run_record,
        rules.costs.output,
        rules.allocate.output,
        rules.value_information.output,
        expand(rules.forecast.output, model=MAIN),
        due=due("workbook"),
    output:
        "results/tables.xlsx",
    params:
        **told("workbook"),
    log:
        "results/logs/workbook.log",
    benchmark:
        "results/benchmarks/workbook.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 1
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("workbook {params.settings:q} {output:q}")
