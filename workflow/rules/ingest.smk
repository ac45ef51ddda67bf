checkpoint ingest:
    """Check every data file, and say how each row is used."""
    output:
        observations="results/observations.csv",
        report="results/data_report.json",
        fitted="results/evidence/fitted.csv",
        history="results/evidence/history.csv",
    params:
        settings=dag.settings_file(settings.data),
        data=dag.data_fingerprint(settings.data),
        code=dag.code("ingest"),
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
        "corridor job ingest {params.settings:q} {output.observations:q} {output.report:q}"
        " 2>&1 | tee {log:q}"


rule data_report:
    """Show what was taken from each file, and what was left."""
    input:
        rules.ingest.output.report,
    output:
        "results/data_report.html",
    params:
        code=dag.code("reporting"),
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
        "corridor job data-report {input:q} {output:q} 2>&1 | tee {log:q}"
