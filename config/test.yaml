# An overlay that runs the whole job in about a minute, for tests. Its chains are far too short to
# converge, and its charts say so.  snakemake --cores 2 --configfile config/test.yaml
models: [combined, border]
calibration:
  starts: 2
  warmup_steps: 60
  steps: 60
  thin: 5
checks:
  enforce: false
forecast:
  draws: 64
model_settings:
  border:
    calibration: {warmup_steps: 60, steps: 60, thin: 5}
