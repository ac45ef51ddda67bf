rule costs:
    """Cost every scenario, draw by draw."""
    input:
        expand([*rules.verdict.output, *rules.summarise.output], model=MAIN),
        due=due("costs"),
    output:
        costs=f"results/{MAIN}/costs.csv",
        goal=f"results/{MAIN}/goal.json",
    params:
        **told("costs"),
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
        job("costs {params.settings:q} {output.costs:q}")


rule allocate:
    """Find the best split of each budget."""
    input:
        expand([*rules.verdict.output, *rules.summarise.output], model=MAIN),
        due=due("allocate"),
    output:
        splits=f"results/{MAIN}/allocation.csv",
        outcomes=f"results/{MAIN}/allocation_outcomes.csv",
    params:
        **told("allocate"),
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
        job("allocate {params.settings:q} {output.splits:q}")
