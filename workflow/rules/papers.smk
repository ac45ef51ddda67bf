rule experiments:
    """Repeat the papers' sweeps, and judge their claims."""
    input:
        due=due("experiments"),
    output:
        expand("results/{paper}/{file}", paper=list(PAPERS.papers), file=["experiments.csv", "analysis.json"]),
        claims="results/claims.csv",
    params:
        **told("experiments"),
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
        job("experiments {params.settings:q} {output.claims:q}")


rule plot_experiments:
    """Draw the papers' figures."""
    input:
        rules.experiments.output,
        claims=rules.experiments.output.claims,
        due=due("plot_experiments"),
    output:
        expand("results/{paper}/plots/experiments.png", paper=list(PAPERS.papers)),
    params:
        **told("plot_experiments"),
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
        job("plot-experiments {input.claims:q} {output:q}")


rule compare_models:
    """Score the models on shared observations, and put the same questions to each."""
    input:
        expand([*rules.summarise.output, *rules.forecast.output], model=settings.models),
        evidence=fitted_evidence,
        due=due("compare_models"),
    output:
        fit="results/comparison/fit.csv",
        levers="results/comparison/levers.csv",
    params:
        **told("compare_models"),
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
        job("compare-models {params.settings:q} {input.evidence:q} {output.fit:q}")


rule plot_comparison:
    """Draw the models side by side."""
    input:
        rules.compare_models.output,
        due=due("plot_comparison"),
    output:
        "results/comparison/fit.png",
        "results/comparison/levers.png",
    params:
        models=settings.models,
        **told("plot_comparison"),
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
        job("plot-comparison {output:q} {params.models:q}")
