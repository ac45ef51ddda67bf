rule changes:
    """Say what differs from the previous release."""
    input:
        run_record,
        expand(rules.forecast.output, model=MAIN),
        rules.costs.output,
        rules.allocate.output,
        due=due("changes"),
    output:
        text="results/changes.md",
        sections="results/changes.json",
    params:
        **told("changes"),
    log:
        "results/logs/changes.log",
    benchmark:
        "results/benchmarks/changes.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 3
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("changes {output.text:q}")


rule publish:
    """Copy the run to results/releases/ID/, and switch results/latest to it."""
    input:
        parts=released_files,
        due=due("publish"),
    output:
        "results/published.txt",
    params:
        **told("publish"),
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
        job("publish {params.settings:q} {output:q} {input.parts:q}")
