checkpoint ingest:
    """Check every data file, and say how each row is used."""
    input:
        due=due("ingest"),
    output:
        observations="results/observations.csv",
        report="results/data_report.json",
        fitted="results/evidence/fitted.csv",
        history="results/evidence/history.csv",
        counties="results/evidence/counties.csv",
    params:
        **told("ingest"),
    log:
        "results/logs/ingest.log",
    benchmark:
        "results/benchmarks/ingest.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        job("ingest {params.settings:q} {output.observations:q} {output.report:q}")


rule data_report:
    """Show what was taken from each file, and what was left."""
    input:
        report=rules.ingest.output.report,
        due=due("data_report"),
    output:
        "results/data_report.html",
    params:
        **told("data_report"),
    log:
        "results/logs/data_report.log",
    benchmark:
        "results/benchmarks/data_report.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        job("data-report {input.report:q} {output:q}")
