rule backtest:
    """Fit again at past cut-offs, and score the predictions."""
    input:
        evidence=all_evidence,
        due=due("backtest"),
    output:
        backtest="results/{model}/backtest.csv",
        backtest_held_out="results/{model}/backtest_held_out.csv",
        backtest_scores="results/{model}/backtest_scores.csv",
    params:
        **told("backtest"),
    log:
        "results/logs/{model}/backtest.log",
    benchmark:
        "results/benchmarks/{model}/backtest.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    priority: 5
    resources:
        mem_mb=700,
        runtime=30,
    shell:
        job("backtest {params.settings:q} {input.evidence:q} {output.backtest:q}")


rule cross_check:
    """Set the model beside figures that it was never fitted to."""
    input:
        rules.verdict.output,
        rules.summarise.output,
        evidence=all_evidence,
        due=due("cross_check"),
    output:
        "results/{model}/cross_checks.csv",
    params:
        **told("cross_check"),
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
        job("cross-check {params.settings:q} {input.evidence:q} {output:q}")


rule rank_truths:
    """Calibrate to one batch of synthetic data sets."""
    input:
        evidence=fitted_evidence,
        due=due("rank_truths"),
    output:
        "results/{model}/sbc/{number}.csv",
    params:
        **told("rank_truths"),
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
        job("rank-truths {params.settings:q} {input.evidence:q} {wildcards.number} {output:q}")


rule sbc:
    """Simulation-based calibration. It runs only when asked for: snakemake --cores 8 sbc"""
    input:
        expand(rules.summarise.output.parameters, model=MAIN),
        batches=expand(rules.rank_truths.output, model=MAIN, number=range(settings.synthetic.batches)),
        due=due("sbc"),
    output:
        f"results/{MAIN}/sbc.csv",
        f"results/{MAIN}/plots/sbc.png",
    params:
        **told("sbc"),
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
        job("score-ranks {output:q} {input.batches:q}")
