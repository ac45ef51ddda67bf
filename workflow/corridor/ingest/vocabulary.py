"""The observation format: its columns, and the names and units that it knows."""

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

TARGET, INPUT, CHECK = "target", "input", "check"

# In a row's note, so that a release's own copy of the data stays confirmed.
CONFIRMED, CONFIRMED_RELEASE = "figure confirmed", "release confirmed"

COUNTRY = "Kenya"
DOLLARS = "USD"
PROPORTION = "proportion"
PER_THOUSAND = "per 1000 person-years"

UNITS = {
    "prevalence": PROPORTION,
    "incidence": PER_THOUSAND,
    "aids_deaths": "people",
    "plhiv": "people",
    "new_infections": "people",
    "art_coverage": PROPORTION,
    "on_art": "people",
    "know_status": PROPORTION,
    "on_art_among_diagnosed": PROPORTION,
    "suppressed_among_on_art": PROPORTION,
    "suppressed_among_plhiv": PROPORTION,
    "pmtct_coverage": PROPORTION,
    "pmtct_need": "people",
    "vertical_transmission_rate": PROPORTION,
    "circumcised": PROPORTION,
    "circumcisions": "people",
    "condom_use": PROPORTION,
    "oral_prep_use": PROPORTION,
    "population_size": "people",
    "spending": DOLLARS,
    "donor_spending": DOLLARS,
    "us_disbursements": DOLLARS,
    "acts_per_year": "acts",
    "partners_per_year": "partners",
    "trucker_share_of_clients": PROPORTION,
    "trucks_parked_overnight": "trucks",
}

NATIONAL_POPULATIONS = ("adults", "women", "men", "all_ages", "children", "pregnant_women")
KEY_POPULATIONS = ("fsw", "corridor_fsw", "clients", "truckers", "border_community")
POPULATIONS = (*NATIONAL_POPULATIONS, *KEY_POPULATIONS, "corridor_fsw_and_clients")
