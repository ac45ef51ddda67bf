rule experiments:
    """Repeat the papers' sweeps, judge their claims, and draw their figures."""
    input:
        due=due("experiments"),
    output:
        expand("results/{paper}/{file}", paper=list(PAPERS.papers), file=["experiments.csv", "analysis.json"]),
        plots=expand("results/{paper}/plots/experiments.png", paper=list(PAPERS.papers)),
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
        job("experiments {params.settings:q} {output.claims:q} {output.plots:q}")


rule compare_models:
    """Score the models on shared observations, and put the same questions to each."""
    input:
        expand([*rules.summarise.output, *rules.forecast.output], model=settings.models),
        evidence=fitted_evidence,
        due=due("compare_models"),
    output:
        fit="results/comparison/fit.csv",
        levers="results/comparison/levers.csv",
        plots=expand("results/comparison/{name}.png", name=["fit", "levers"]),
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
