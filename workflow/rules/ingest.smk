rule ingest:
    """Check every data file, and say how each row is used."""
    output:
        observations="results/observations.csv",
        report="results/data_report.json",
    params:
        settings=dag.settings_file(settings.data),
        data=dag.data_fingerprint(settings.data),
        code=dag.code_fingerprint("ingest"),
    log:
        "results/logs/ingest.log",
    benchmark:
        "results/benchmarks/ingest.tsv"
    shell:
        "{PYTHON:q} -m corridor job ingest {params.settings:q} {output:q} 2>&1 | tee {log:q}"


rule data_report:
    """Show what was taken from each file, and what was left."""
    input:
        rules.ingest.output.report,
    output:
        "results/data_report.html",
    params:
        code=dag.code_fingerprint("reporting"),
    log:
        "results/logs/data_report.log",
    benchmark:
        "results/benchmarks/data_report.tsv"
    shell:
        "{PYTHON:q} -m corridor job data-report {input:q} {output:q} 2>&1 | tee {log:q}"
