rule what_if:
    """Write the page that runs the model in a browser."""
    input:
        run_record,
        expand([*rules.verdict.output, *rules.summarise.output, *rules.forecast.output], model=MAIN),
        rules.costs.output.outcomes,
        due=due("what_if"),
    output:
        page="results/what_if.html",
        tables=expand(f"results/{MAIN}/what_if_{{name}}.csv", name=["draws", "agreement"]),
    params:
        **told("what_if"),
    log:
        "results/logs/what_if.log",
    benchmark:
        "results/benchmarks/what_if.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 2
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("what-if {params.settings:q} {output.page:q}")
