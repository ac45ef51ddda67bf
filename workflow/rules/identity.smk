checkpoint identify:
    """Give the run its id, and record what makes it."""
    input:
        report=rules.ingest.output.report,
        due=due("identify"),
    output:
        run="results/run.json",
        checked="results/checked.json",
    params:
        **told("identify"),
    log:
        "results/logs/identify.log",
    benchmark:
        "results/benchmarks/identify.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 30
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("identify {params.settings:q} {input.report:q} {output.run:q}")
