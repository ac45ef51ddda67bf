# An overlay that runs the whole job quickly, for tests. Its chains are far too short to
# converge, and its charts say so.  snakemake --cores 2 --configfile config/test.yaml
models: [combined, border]
calibration:
  starts: 2
  profiles: 2
  warmup_steps: 60
  steps: 60
  max_steps: 120
  thin: 5
  single_precision: false   # so that every processor takes the same draws
checks:
  enforce: false
forecast:
  draws: 64
backtests:
  cutoffs: [2014]
  held_out_cutoffs: []
  releases: [2020]
  count_cutoffs: [2019]
  sampling: {starts: 1, warmup_steps: 40, steps: 20, thin: 5}
model_settings:
  border:
    calibration: {warmup_steps: 60, steps: 60, max_steps: 60, thin: 5}
pooled: {draws: 64, stress_draws: 16}
costs:
  years_after_forecast: 20
planning: {draws: 32}
allocation:
  draws: 16
  budgets_usd_per_year: [-5000000, 5000000]
counties:
  sampling: {chains: 4, warmup_steps: 30, steps: 40, validation_steps: 20}
schedule:
  settle_seconds: 0.5
