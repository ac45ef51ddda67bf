rule changes:
    """Say what differs from the previous release."""
    input:
        rules.identify.output,
        rules.ingest.output.observations,
        expand(rules.forecast.output, model=MAIN),
    output:
        text="results/changes.md",
        sections="results/changes.json",
    params:
        code=dag.code("release"),
    log:
        "results/logs/changes.log",
    benchmark:
        "results/benchmarks/changes.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job changes {output.text:q} 2>&1 | tee {log:q}"


rule publish:
    """Copy the run to results/releases/ID/, and switch results/latest to it."""
    input:
        released_files,
    output:
        "results/published.txt",
    log:
        "results/logs/publish.log",
    benchmark:
        "results/benchmarks/publish.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job publish {output:q} {input:q} 2>&1 | tee {log:q}"
