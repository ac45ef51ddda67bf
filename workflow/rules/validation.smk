rule backtest:
    """Fit again at past cut-offs, and score the predictions."""
    input:
        evidence=all_evidence,
    output:
        backtest="results/{model}/backtest.csv",
        backtest_held_out="results/{model}/backtest_held_out.csv",
        backtest_scores="results/{model}/backtest_scores.csv",
    params:
        settings=lambda w: dag.settings_file(slices.backtest_slice(settings, w.model)),
        code=lambda w: dag.model_code(w.model, "calibration", "ingest"),
    log:
        "results/logs/{model}/backtest.log",
    benchmark:
        "results/benchmarks/{model}/backtest.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=30,
    shell:
        "corridor job backtest {params.settings:q} {input.evidence:q} {output.backtest:q}"
        " 2>&1 | tee {log:q}"


rule cross_check:
    """Set the model beside figures that it was never fitted to."""
    input:
        rules.verdict.output,
        rules.summarise.output,
        evidence=all_evidence,
    output:
        "results/{model}/cross_checks.csv",
    params:
        settings=lambda w: dag.settings_file(slices.cross_check_slice(settings, w.model)),
        literature=dag.literature_fingerprint(settings.data),
        code=lambda w: dag.model_code(w.model, "scenarios"),
    log:
        "results/logs/{model}/cross_check.log",
    benchmark:
        "results/benchmarks/{model}/cross_check.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job cross-check {params.settings:q} {input.evidence:q} {output:q}"
        " 2>&1 | tee {log:q}"


rule rank_truths:
    """Calibrate to one batch of synthetic data sets."""
    input:
        fitted_evidence,
    output:
        "results/{model}/sbc/{number}.csv",
    params:
        settings=lambda w: dag.settings_file(slices.synthetic_slice(settings, w.model)),
        code=rules.best_fit.params.code,
    log:
        "results/logs/{model}/rank_truths_{number}.log",
    benchmark:
        "results/benchmarks/{model}/rank_truths_{number}.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=120,
    shell:
        "corridor job rank-truths {params.settings:q} {input:q} {wildcards.number} {output:q}"
        " 2>&1 | tee {log:q}"


rule sbc:
    """Simulation-based calibration. It runs only when asked for: snakemake --cores 8 sbc"""
    input:
        expand(rules.summarise.output.parameters, model=MAIN),
        batches=expand(rules.rank_truths.output, model=MAIN, number=range(settings.synthetic.batches)),
    output:
        f"results/{MAIN}/sbc.csv",
        f"results/{MAIN}/plots/sbc.png",
    params:
        code=dag.code("calibration", "reporting"),
    log:
        "results/logs/sbc.log",
    benchmark:
        "results/benchmarks/sbc.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=700,
        runtime=10,
    shell:
        "corridor job score-ranks {output:q} {input.batches:q} 2>&1 | tee {log:q}"
