"""The tables of a calibration, and of the tests of it."""

from corridor.catalogue.tables.declaration import (
    BY_ROW,
    Table,
    flags,
    interval,
    numbers,
    shares,
    text,
    whole,
    years,
)

_BACKTEST = [
    *years("cutoff release"),
    *text("indicator"),
    *years(),
    *text("method"),
    *numbers("observed", BY_ROW),
    *interval(),
    *numbers("crps", "log scale"),
    *text("test"),
]
_CHECKS = [
    *text("check label"),
    *years("from_year to_year"),
    *interval(),
    *numbers("outside_lower outside_upper", BY_ROW),
    *text("verdict source why_they_can_differ"),
]

DECLARED = (
    Table(
        "{model}/fit.csv",
        "Every target beside the model.",
        [
            *text("indicator population"),
            *years(),
            *text("source"),
            *numbers("observed observed_lower observed_upper", BY_ROW),
            *interval(),
            *text("unit age area kind model_population model_age model_indicator"),
            *years("from_year to_year"),
            *numbers("prior_lower prior_upper predictive_lower predictive_upper", BY_ROW),
            *numbers("residual", "standard deviations"),
        ],
        key="indicator population year source age area",
    ),
    Table(
        "{model}/paths.csv",
        "The fitted series in every year, for plotting.",
        [*text("population indicator"), *years(), *interval(), *text("unit age")],
        key="population indicator year age",
    ),
    Table(
        "{model}/parameters.csv",
        "The prior, best fit and posterior of each parameter that has a range.",
        [
            *text("parameter unit"),
            *numbers("prior_lower prior_upper best_fit", BY_ROW),
            *interval(),
            *numbers("r_hat", "ratio"),
            *numbers("ess", "draws"),
            *shares("contraction"),
            *text("decided_by"),
            *numbers("ess_tail", "draws"),
            *numbers("autocorrelation_steps", "steps"),
            *numbers("best_fit_distance", "standard deviations"),
            *flags("fitted"),
            *text("label prior_source"),
        ],
        key="parameter",
    ),
    Table(
        "{model}/profiles.csv",
        "The profile likelihoods of the main parameters.",
        [*text("parameter"), *numbers("value", BY_ROW), *numbers("data with_prior", "chi-square")],
    ),
    Table(
        "{model}/gaps.csv",
        "The gap to each newest estimate, and the factor that sets the forecast's level.",
        [
            *text("indicator population"),
            *years(),
            *numbers("observed fitted published", BY_ROW),
            *numbers("factor", "ratio"),
            *text("rate"),
            *numbers("sd", "log scale"),
        ],
        key="indicator population",
    ),
    Table(
        "{model}/reproduction.csv",
        "The reproduction number in each of `forecast.reproduction_years`.",
        [*years(), *interval("ratio"), *shares("probability_above_one")],
        key="year",
    ),
    Table(
        "{model}/backtest.csv",
        "Predictions from past cut-offs, beside what was published later.",
        [*_BACKTEST],
    ),
    Table(
        "{model}/backtest_held_out.csv",
        "The same, for the cut-offs that are kept back from any tuning.",
        [*_BACKTEST],
    ),
    Table(
        "{model}/backtest_scores.csv",
        "Each method's error and coverage in each test.",
        [
            *text("test indicator method"),
            *whole("values", "predictions"),
            *numbers("mean_absolute_log_error", "log scale"),
            *shares("coverage"),
            *numbers("crps", "log scale"),
        ],
        key="test indicator method",
    ),
    Table(
        "{model}/backtest_counts.csv",
        "Forecasts of clinics' counts from past cut-offs, beside what was counted.",
        [
            *years("cutoff"),
            *text("indicator population"),
            *years(),
            *text("method"),
            *numbers("observed", BY_ROW),
            *interval(),
        ],
        key="cutoff indicator population year method",
    ),
    Table(
        "{model}/backtest_count_scores.csv",
        "Each method's error on each count, for all ages.",
        [
            *text("indicator method"),
            *whole("values", "predictions"),
            *shares("mean_error largest_error coverage"),
        ],
        key="indicator method",
    ),
    Table(
        "{model}/count_forecast.csv",
        "What clinics are expected to count, if today's money holds.",
        [*text("counted_by indicator population"), *years(), *interval()],
        key="counted_by indicator population year",
    ),
    Table(
        "{model}/scorecard.csv",
        "What this project's earlier releases forecast of counts that have since come in.",
        [
            *text("release indicator population"),
            *years(),
            *interval(),
            *numbers("observed", BY_ROW),
        ],
        key="release indicator population year",
    ),
    Table(
        "{model}/two_fits.csv",
        "The fit to `all` evidence, beside the fit `measured_only`.",
        [*text("fit population indicator"), *years(), *interval()],
        key="fit population indicator year",
    ),
    Table(
        "{model}/pulls.csv",
        "How well each fit meets each series. One with a `pull` above 0 favours the fit to all "
        "evidence.",
        [
            *text("indicator population source"),
            *flags("is_estimate"),
            *whole("targets", "figures"),
            *numbers("chi_square_all chi_square_measured_only pull", "chi-square"),
        ],
    ),
    Table(
        "{model}/cross_checks.csv",
        "The model beside figures that it was never fitted to.",
        [*_CHECKS],
        key="check",
    ),
    Table(
        "{model}/after_the_cut.csv",
        "Those of them that test a cut: against what happened in 2025, and against other models.",
        [*_CHECKS],
        key="check",
    ),
)
