"""The observation format: its columns, its units, and the marks that a note may hold."""

COLUMNS = (
    "indicator",
    "population",
    "age",
    "area",
    "year",
    "value",
    "lower",
    "upper",
    "n",
    "unit",
    "source",
    "release",
    "note",
)
REQUIRED_COLUMNS = ("indicator", "population", "year", "value", "source")
NUMBER_COLUMNS = ("year", "value", "lower", "upper", "n")
# What a row is a figure for. With the year and the release, it has one value.
SERIES = ["source", "indicator", "population", "age", "area"]

# In a row's note, so that a release's own copy of the data stays confirmed.
CONFIRMED, CONFIRMED_RELEASE = "figure confirmed", "release confirmed"
# Also in a note. The figure is only a check; or it is a mean over those years.
NOT_FITTED, MEAN_OF = "do not fit", r"mean of (\d{4})-(\d{4})"
# It is not for mid-year, as is usual; or it is only of those whom programmes reach.
AT_YEAR_END, AMONG_REACHED = "for 31 December", "among those reached"
FITTED_MARKS = f"{MEAN_OF}|{AT_YEAR_END}|{AMONG_REACHED}"
# Its file says that it is for mid-year; or its mapping, that it is no sample and no count.
AT_MID_YEAR, MODELLED = "for 1 July", "another model's estimate"
MARKS = f"{CONFIRMED}|{CONFIRMED_RELEASE}|(?i:{NOT_FITTED})|{FITTED_MARKS}|{AT_MID_YEAR}|{MODELLED}"

COUNTRY, UNSTATED_AREA = "Kenya", "place not stated"
DOLLARS, SHILLINGS = "USD", "KES"
PEOPLE, TESTS, PROPORTION = "people", "tests", "proportion"
PER_THOUSAND = "per 1000 person-years"

# Any of these stands for adults, in a group that has no ages of its own.
ADULT_AGES = ("", "15-49", "15-64", "15+", "18-49", "18-64", "18+", "all")
SURVEY_BANDS = ("15-24", "25-49", "50-64")
