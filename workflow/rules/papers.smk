PAPERS = slices.papers_slice(settings)


rule experiments:
    """Repeat the papers' sweeps, and judge their claims."""
    output:
        "results/claims.csv",
        expand("results/{paper}/{file}", paper=list(PAPERS.papers), file=["experiments.csv", "analysis.json"]),
    params:
        settings=dag.settings_file(PAPERS),
        code=dag.code_fingerprint("models", "engine", "scenarios"),
    log:
        "results/logs/experiments.log",
    benchmark:
        "results/benchmarks/experiments.tsv"
    shell:
        "{PYTHON:q} -m corridor job experiments {params.settings:q} {output[0]:q}"
        " 2>&1 | tee {log:q}"


rule plot_experiments:
    """Draw the papers' figures."""
    input:
        rules.experiments.output,
    output:
        expand("results/{paper}/plots/experiments.png", paper=list(PAPERS.papers)),
    params:
        code=dag.code_fingerprint("reporting"),
    log:
        "results/logs/plot_experiments.log",
    benchmark:
        "results/benchmarks/plot_experiments.tsv"
    shell:
        "{PYTHON:q} -m corridor job plot-experiments {input[0]:q} {output:q} 2>&1 | tee {log:q}"


rule compare_models:
    """Score the models on shared observations, and put the same questions to each."""
    input:
        rules.ingest.output.observations,
        expand([*rules.summarise.output, *rules.forecast.output], model=settings.models),
    output:
        "results/comparison/fit.csv",
        "results/comparison/levers.csv",
    params:
        settings=dag.settings_file(slices.comparison_slice(settings)),
        code=dag.code_fingerprint("scenarios"),
    log:
        "results/logs/compare_models.log",
    benchmark:
        "results/benchmarks/compare_models.tsv"
    shell:
        "{PYTHON:q} -m corridor job compare-models {params.settings:q} {input[0]:q} {output[0]:q}"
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
        code=dag.code_fingerprint("reporting"),
    log:
        "results/logs/plot_comparison.log",
    benchmark:
        "results/benchmarks/plot_comparison.tsv"
    shell:
        "{PYTHON:q} -m corridor job plot-comparison {output:q} {params.models:q}"
        " 2>&1 | tee {log:q}"


PAPER_RESULTS = [
    *rules.plot_experiments.output,
    *(rules.plot_comparison.output if len(settings.models) > 1 else []),
]
