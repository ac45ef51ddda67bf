"""Plain names and honest rounding."""

import math

INDICATORS = {
    "prevalence": "HIV prevalence",
    "incidence": "HIV incidence",
    "new_infections": "New HIV infections",
    "aids_deaths": "AIDS-related deaths",
    "plhiv": "People living with HIV",
    "on_art": "People on treatment",
    "art_coverage": "Treatment coverage",
    "know_status": "Know their status",
    "on_art_among_diagnosed": "On treatment, of those who know",
    "suppressed_among_on_art": "Suppressed, of those on treatment",
    "pmtct_need": "Births to women with HIV",
    "pmtct_coverage": "Treated in pregnancy",
    "circumcised": "Circumcised",
    "circumcisions": "Circumcisions",
    "population_size": "Population",
    "infections_averted": "Infections averted",
    "deaths_averted": "Deaths averted",
}
POPULATIONS = {
    "adults": "adults",
    "women": "women",
    "young_women": "women aged 15-24",
    "men": "men",
    "children": "children",
    "all_ages": "all ages",
    "pregnant_women": "pregnant women",
    "fsw": "sex workers",
    "corridor_fsw": "corridor sex workers",
    "clients": "clients of sex workers",
    "truckers": "truckers",
    "border_community": "border community",
}
PRODUCTS = {
    "oral": "Oral PrEP",
    "cabotegravir": "Cabotegravir",
    "lenacapavir": "Lenacapavir",
    "ring": "The vaginal ring",
}
PAYERS = {
    "government": "the government",
    "private": "households and firms",
    "united_states": "the United States",
    "other_donors": "other donors",
}
LINES = {
    "treatment": "Treatment",
    "retention": "Support to stay on treatment",
    "testing": "Testing",
    "pregnancy": "Testing and treatment in pregnancy",
    "circumcision": "Circumcision",
    "prep": "PrEP",
    "outreach": "Condoms and outreach for sex workers",
    "unexplained": "Not explained by unit costs",
}
_WIDE = 4
_MONEY_WORDS = ((1e9, "billion"), (1e6, "million"))
_YEARLY = ("new_infections", "aids_deaths", "circumcisions", "pmtct_need")
_SHARES_OF = {
    **dict.fromkeys(("art_coverage", "know_status", "pmtct_coverage"), "% of those with HIV"),
    "on_art_among_diagnosed": "% of those diagnosed",
    "suppressed_among_on_art": "% of those on treatment",
}


def title(indicator: str, population: str, age: str = "") -> str:
    ages = f" {age}" if age and population in ("adults", "women", "men") else ""
    return f"{INDICATORS[indicator]}, {POPULATIONS[population]}{ages}"


def unit_label(indicator: str, unit: str) -> str:
    if unit == "proportion":
        return _SHARES_OF.get(indicator, "% of the group")
    return "people a year" if indicator in _YEARLY else unit.replace("1000", "1,000")


def rounded(number: float, interval_width: float = 0) -> str:
    """Whole people to two significant figures, or to one if the interval is very wide."""
    digits = 1 if interval_width > _WIDE * abs(number) else 2
    return f"{round(float(f'{number:.{digits}g}')):,}".replace("-", "\u2212")


def money(amount: float, currency: str = "USD") -> str:
    short = float(f"{amount:.2g}")
    size, word = next(((s, w) for s, w in _MONEY_WORDS if abs(short) >= s), (0, ""))
    text = f"{short / size:g} {word}".replace("-", "\u2212") if size else rounded(short)
    return (
        f"{currency} {text}".strip()
        if currency
        else text.replace("illion", "").replace(" b", " bn")
    )


def chance(probability: float) -> str:
    """Never a certainty, which no model can give."""
    if 0.05 <= probability <= 0.95:
        return f"about {5 * round(20 * probability)}%"
    return "under 5%" if probability < 0.05 else "over 95%"


def figure(number: float | None, unit: str = "", digits: int = 3) -> str:
    """Three significant figures for a reviewer, or four for a year or an R-hat."""
    if number is None or not math.isfinite(number):
        return "undefined"
    if unit == "proportion":
        return f"{figure(100 * number, digits=digits)}%"
    if unit == "year":
        return f"{number:.1f}"
    digits += digits == 3 and 1 < number < 1.02
    short = float(f"{number:.{digits}g}")
    return (f"{short:,.0f}" if abs(short) >= 100 else f"{short:g}").replace("-", "\u2212")


def change_in_words(median: float, lower: float, upper: float, what: str = "infections") -> str:
    """For a count averted: the wording follows its sign, and whether its interval spans zero."""
    if rounded(lower) == rounded(upper) == "0":
        return f"no change in {what}"
    if lower < 0 < upper:
        return f"between {rounded(-lower)} more and {rounded(upper)} fewer {what}"
    if rounded(median) == "0":
        return f"almost no change in {what}"
    size, ends = rounded(abs(median), upper - lower), sorted([abs(lower), abs(upper)])
    what = what.removesuffix("s") if size == "1" else what
    way = "fewer" if median > 0 else "more"
    return f"{size} {way} {what} ({rounded(ends[0])} to {rounded(ends[1])})"
