rule ingest:
    """Check every data file, and say how each row is used."""
    output:
        "results/observations.csv",
    params:
        settings=dag.settings_file(settings.data),
        data=dag.fingerprint(DATA_FILES),
        code=dag.code_fingerprint("ingest"),
    log:
        "results/logs/ingest.log",
    benchmark:
        "results/benchmarks/ingest.tsv"
    shell:
        "{PYTHON:q} -m corridor job ingest {params.settings:q} {output:q} 2>&1 | tee {log:q}"
