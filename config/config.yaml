# How the run is done. docs/configuration.md explains every key.
format_version: 4
seed: 20261220
models: [combined, circumcision, funding, border, prep]
plugins: []   # modules of your own that declare jobs, populations or programmes: docs/development.md

data:
  folder: data
  # Another model's output, with errors that run from one year into the next.
  estimate_sources: [UNAIDS estimates]
  # A newer release replaces a series whole, except from these sources: each of their releases
  # reports some years only, so it replaces those years and leaves the rest.
  cumulative_sources:
    - UNAIDS Global AIDS Monitoring
    - PEPFAR results (US fiscal year)
    - Goals model (default of the UNAIDS SHIPP tool)
  # For a review: `fit_from_year` and `fit_to_year` fit a window, and this leaves sources out.
  leave_out_sources: []
  # For sums in shillings, in years that data/prices.csv does not reach. An assumption: the rate
  # that data/literature.csv uses for 2024 holds. A later year takes the last rate that is known.
  assumed_kes_per_usd: {2025: 129, 2026: 129}
  # For years with reported spending that data/prices.csv does not reach. An assumption.
  assumed_us_inflation: 0.02

calibration:
  starts: 6            # least-squares starts
  profiles: 8          # at most this many main parameters get a profile likelihood
  ensembles: 4         # independent emcee ensembles, a job each
  walkers: 24
  warmup_steps: 800
  steps: 3840
  max_steps: 43200     # sampling extends itself this far while a check fails
  thin: 60             # one step in this many is kept
  steps_per_year: 2
  warm_start: true     # from the last release's fit and proposal; `corridor run --cold` turns it off
  single_precision: true   # for the sampler, and the years after the forecast: it is twice as quick
  gap_closed: by rule  # or 0 to 1: how far forecasts are pinned to the newest estimates
  revision_carried: 1  # the share of the mean past revision, in 24 countries, that is expected again
  gap_years: 4         # those, and the error in their level, come in over these years; 0 gives none

checks:
  enforce: true        # a failed check fails the run
  max_r_hat: 1.01
  min_ess: 1000
  min_chain_lengths: 20
  max_residual: 5
  max_solver_error: 0.005
  max_rejected_share: 0.01
  min_fit_probability: 0.001
  max_jumps: 0.15
  max_walker_distance: 3       # in robust standard deviations
  max_divergent_share: 0.001   # of the county sampler's transitions

forecast:
  from_year: after the data   # or a year. docs/operations.md has the rule
  to_year: from_year + 13
  earliest_year: 2027         # what the shipped data give; leaving some out never moves it back
  draws: 500
  steps_per_year: 4
  reproduction_years: [1985, 2005, 2024]

backtests:
  models: [combined]
  releases: all            # or a list. Each is fitted as published, and scored against the newest
  # A second test, within the newest release.
  cutoffs: [2007, 2008, 2009, 2010, 2011, 2012, 2013, 2014, 2015, 2016, 2017, 2018, 2019]
  count_cutoffs: all       # or a list. From each, clinics' counts are forecast three years ahead
  held_out_cutoffs: []     # any listed here are also scored on their own
  years: 6
  sampling: {starts: 2, warmup_steps: 80, steps: 100, thin: 10}

# Simulation-based calibration, which runs only when asked for: snakemake --cores 8 sbc
synthetic:
  data_sets: 100
  batches: 4
  sampling: {starts: 6, warmup_steps: 250, steps: 200, thin: 10}
  stop_at: {max_r_hat: 1.03, min_ess: 200, min_chain_lengths: 5}

# The published models have few parameters but fast rates. One that fails a check is labelled, and
# does not stop the run.
model_settings:
  circumcision: &published
    calibration: {warmup_steps: 100, steps: 120, max_steps: 6400, thin: 3, steps_per_year: 8}
    forecast: {steps_per_year: 16}
    checks: {enforce: false}
  funding: *published
  border: *published
  prep:
    <<: *published
    checks:
      enforce: false
      # A standing finding. A run warns if this model's verdict becomes anything else.
      known_misfit: As published, it cannot follow the rapid rise of HIV among Nairobi's sex workers in the 1980s

# For `corridor run`. `notify` is a command, as a list of words. It is called with the outcome as
# its last argument, and results/status.json on its standard input.
schedule:
  before: []           # a command that fetches data first: docs/operations.md
  before_seconds: 600
  notify: []
  settle_seconds: 3    # a new file must stay unchanged this long

# How far a target may lie from the model, on the logit scale for proportions and the log scale
# otherwise. docs/calibration.md gives the formula.
likelihood:
  estimate:
    default_sd: 0.15
    sampling_correlation: 0.9
    shared_sd: 0.08
    shared_correlation: 0.7
    independent_sd: 0.03
    # No year's error is taken as wider than this quantile of the series' own. At 1, each year
    # keeps its publisher's bounds; the backtests cannot tell that from this.
    widest_quantile: 0.5
    source: assumption
  art_estimate:
    default_sd: 0.15
    sampling_correlation: 0.9
    shared_sd: 0.08
    shared_correlation: 0.7
    independent_sd: 0.15
    widest_quantile: 0.5
    source: assumption
  national_survey:
    default_sd: 0.1
    design_effect: 2
    independent_sd: 0.1
    source: assumption
  local_study:
    default_sd: 0.3
    design_effect: 2
    shared_sd: 0.5
    shared_correlation: 0.9
    independent_sd: 0.2
    source: assumption
  # Each count also has a reporting factor, in priors.yaml, for the error that lasts.
  clinic_count:
    default_sd: 0.03
    independent_sd: 0.03
    source: assumption
  # An estimate of the cascade that is over this many SDs from a survey of the same year has that
  # gap added to its error.
  conflict_limit: 3
