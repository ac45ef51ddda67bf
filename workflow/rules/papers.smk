rule experiments:
    """Repeat the papers' sweeps, and judge their claims."""
    output:
        expand("results/{paper}/{file}", paper=list(PAPERS.papers), file=["experiments.csv", "analysis.json"]),
        claims="results/claims.csv",
    params:
        settings=dag.settings_file(PAPERS),
        code=dag.code("models", "engine", "scenarios"),
    log:
        "results/logs/experiments.log",
    benchmark:
        "results/benchmarks/experiments.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job experiments {params.settings:q} {output.claims:q} 2>&1 | tee {log:q}"


rule plot_experiments:
    """Draw the papers' figures."""
    input:
        rules.experiments.output,
        claims=rules.experiments.output.claims,
    output:
        expand("results/{paper}/plots/experiments.png", paper=list(PAPERS.papers)),
    params:
        code=dag.code("reporting"),
    log:
        "results/logs/plot_experiments.log",
    benchmark:
        "results/benchmarks/plot_experiments.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job plot-experiments {input.claims:q} {output:q} 2>&1 | tee {log:q}"


rule compare_models:
    """Score the models on shared observations, and put the same questions to each."""
    input:
        expand([*rules.summarise.output, *rules.forecast.output], model=settings.models),
        evidence=fitted_evidence,
    output:
        fit="results/comparison/fit.csv",
        levers="results/comparison/levers.csv",
    params:
        settings=dag.settings_file(slices.comparison_slice(settings)),
        code=dag.code("scenarios"),
    log:
        "results/logs/compare_models.log",
    benchmark:
        "results/benchmarks/compare_models.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job compare-models {params.settings:q} {input.evidence:q} {output.fit:q}"
        " 2>&1 | tee {log:q}"


rule plot_comparison:
    """Draw the models side by side."""
    input:
        rules.compare_models.output,
    output:
        "results/comparison/fit.png",
        "results/comparison/levers.png",
    params:
        models=settings.models,
        code=dag.code("reporting"),
    log:
        "results/logs/plot_comparison.log",
    benchmark:
        "results/benchmarks/plot_comparison.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job plot-comparison {output:q} {params.models:q} 2>&1 | tee {log:q}"
