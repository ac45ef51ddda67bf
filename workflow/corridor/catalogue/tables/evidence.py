"""The tables of data, and of what the papers claim."""

from corridor.catalogue.tables.declaration import (
    BY_ROW,
    Table,
    interval,
    numbers,
    shares,
    text,
    whole,
    years,
)

_OBSERVATION = [
    *text("indicator population age area"),
    *years(),
    *numbers("value lower upper", BY_ROW),
    *numbers("n", "people"),
    *text("unit source release note file use"),
]

DECLARED = (
    Table(
        "observations.csv",
        "Every row of data, with its file, and its use or the reason that it has none.",
        [*_OBSERVATION],
    ),
    Table(
        "evidence/figures.csv",
        "Each figure once, whichever files it came in, with its use and the name of the reason.",
        [*_OBSERVATION, *text("reason")],
    ),
    Table(
        "evidence/fitted.csv",
        "The targets and the inputs, which are all that a calibration reads.",
        [*_OBSERVATION],
    ),
    Table(
        "evidence/measured/fitted.csv",
        "The same without any other model's estimates, for the second fit.",
        [*_OBSERVATION],
    ),
    Table(
        "evidence/history.csv",
        "The national figures of every release, for the backtests.",
        [*_OBSERVATION],
    ),
    Table(
        "evidence/counties.csv",
        "The figures that the county model reads.",
        [*_OBSERVATION],
    ),
    Table(
        "evidence/revisions.csv",
        "How each release's newest estimates were revised later.",
        [
            *text("source indicator population age area release"),
            *years(),
            *numbers("published revised", BY_ROW),
        ],
    ),
    Table(
        "claims.csv",
        "Each claim that a paper makes of a figure, with a computed verdict.",
        [*text("model figure claim verdict detail")],
    ),
    Table(
        "{model}/experiments.csv",
        "For a published model, the lines of its paper's figures.",
        [
            *text("figure sweep state label setting"),
            *numbers("time", "years"),
            *numbers("value", "people"),
        ],
    ),
    Table(
        "comparison/fit.csv",
        "All the models on the observations that they share.",
        [
            *text("population model"),
            *whole("targets", "targets"),
            *numbers("chi_square", "number"),
            *shares("probability"),
            *numbers("typical_factor", "ratio"),
            *text("verdict"),
        ],
        key="population model",
    ),
    Table(
        "comparison/levers.csv",
        "All the models on the same questions.",
        [
            *text("question label population model scenario against"),
            *interval("people"),
            *interval("percent", "percent"),
            *text("model_status"),
        ],
        key="question model",
    ),
)
