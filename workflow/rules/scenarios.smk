rule forecast:
    """Run every scenario over the posterior."""
    input:
        rules.verdict.output,
        evidence=fitted_evidence,
        posterior=rules.summarise.output.posterior,
    output:
        forecast="results/{model}/forecast.csv",
        impact="results/{model}/impact.csv",
        impact_by_year="results/{model}/impact_by_year.csv",
        drivers="results/{model}/drivers.csv",
        scenarios="results/{model}/scenarios.json",
        infections="results/{model}/infections.npz",
    params:
        settings=lambda w: dag.settings_file(slices.forecast_slice(settings, w.model)),
        code=lambda w: dag.model_code(w.model, "scenarios"),
    log:
        "results/logs/{model}/forecast.log",
    benchmark:
        "results/benchmarks/{model}/forecast.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 10
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "corridor job forecast {params.settings:q} {input.evidence:q} {input.posterior:q}"
        " 2>&1 | tee {log:q}"


rule costs:
    """Cost every scenario, draw by draw."""
    input:
        expand([*rules.verdict.output, *rules.summarise.output], model=MAIN),
    output:
        costs=f"results/{MAIN}/costs.csv",
        goal=f"results/{MAIN}/goal.json",
    params:
        settings=dag.settings_file(slices.cost_slice(settings)),
        code=dag.model_code(MAIN, "scenarios"),
    log:
        "results/logs/costs.log",
    benchmark:
        "results/benchmarks/costs.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job costs {params.settings:q} {output.costs:q} 2>&1 | tee {log:q}"


rule allocate:
    """Find the best split of each budget."""
    input:
        expand([*rules.verdict.output, *rules.summarise.output], model=MAIN),
    output:
        splits=f"results/{MAIN}/allocation.csv",
        outcomes=f"results/{MAIN}/allocation_outcomes.csv",
    params:
        settings=dag.settings_file(slices.allocation_slice(settings)),
        code=dag.model_code(MAIN, "scenarios"),
    log:
        "results/logs/allocate.log",
    benchmark:
        "results/benchmarks/allocate.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 10
    resources:
        mem_mb=700,
        runtime=30,
    shell:
        "corridor job allocate {params.settings:q} {output.splits:q} 2>&1 | tee {log:q}"
