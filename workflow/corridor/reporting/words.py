"""Plain names and honest rounding."""

INDICATORS = {
    "prevalence": "HIV prevalence",
    "incidence": "HIV incidence",
    "new_infections": "New HIV infections",
    "aids_deaths": "AIDS-related deaths",
    "plhiv": "People living with HIV",
    "on_art": "People on treatment",
    "art_coverage": "Treatment coverage",
    "circumcised": "Circumcised",
    "circumcisions": "Circumcisions",
    "population_size": "Population",
    "infections_averted": "Infections averted",
    "deaths_averted": "Deaths averted",
}
POPULATIONS = {
    "adults": "adults",
    "women": "women",
    "men": "men",
    "all_ages": "all ages",
    "fsw": "sex workers",
    "corridor_fsw": "corridor sex workers",
    "clients": "clients of sex workers",
    "truckers": "truckers",
    "border_community": "border community",
}
_YEARLY = ("new_infections", "aids_deaths", "circumcisions")


def title(indicator: str, population: str, age: str = "") -> str:
    ages = f" {age}" if age and population in ("adults", "women", "men") else ""
    return f"{INDICATORS[indicator]}, {POPULATIONS[population]}{ages}"


def unit_label(indicator: str, unit: str) -> str:
    if unit == "proportion":
        return "% of those with HIV" if indicator == "art_coverage" else "% of the group"
    return "people a year" if indicator in _YEARLY else unit.replace("1000", "1,000")


def rounded(number: float) -> str:
    """Two significant figures, and whole people."""
    whole = round(float(f"{number:.2g}"))
    return f"{whole:,}".replace("-", "\u2212")


def change_in_words(median: float, lower: float, upper: float, what: str = "infections") -> str:
    """For a count averted: the wording follows its sign, and whether its interval spans zero."""
    if rounded(lower) == rounded(upper) == "0":
        return f"no change in {what}"
    if lower < 0 < upper:
        return f"between {rounded(-lower)} more and {rounded(upper)} fewer {what}"
    if median > 0:
        return f"{rounded(median)} fewer {what} ({rounded(lower)} to {rounded(upper)})"
    return f"{rounded(-median)} more {what} ({rounded(-upper)} to {rounded(-lower)})"
