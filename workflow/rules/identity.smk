rule identify:
    """Give the run its id, and record what makes it."""
    input:
        rules.ingest.output.report,
    output:
        "results/run.json",
    params:
        settings=dag.settings_file(slices.run_slice(settings)),
        literature=dag.literature_fingerprint(settings.data),
        code=dag.code_fingerprint(),
    log:
        "results/logs/identify.log",
    benchmark:
        "results/benchmarks/identify.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job identify {params.settings:q} {input:q} {output:q} 2>&1 | tee {log:q}"
