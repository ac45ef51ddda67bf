"""The cell parser and the meaning of headings, with seeded property tests."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from corridor.ingest.text.cells import find_decimal_mark, parse_number, parse_year, split_interval
from corridor.ingest.text.phrases import meaning_of

seeded = settings(derandomize=True, max_examples=300, deadline=None, database=None)
MARKS = st.sampled_from([",.", ".,", " ,", " .", "'."])
HUNDREDTHS = st.integers(0, 10**12).map(lambda count: Decimal(count) / 100)


def typed(number, marks):
    return f"{number:,.2f}".translate(str.maketrans(",.", marks))


@seeded
@given(HUNDREDTHS, MARKS, st.sampled_from(["", "<", "> "]), st.sampled_from(["", "%", " m"]))
def test_numbers_read_back_in_any_locale(number, marks, limit, suffix):
    text = limit + typed(number, marks) + suffix
    found = parse_number(text, find_decimal_mark([text], ";"))
    assert (found.value, found.limit) == (number * (10**6 if "m" in suffix else 1), limit.strip())


@seeded
@given(
    st.lists(HUNDREDTHS, min_size=3, max_size=3),
    MARKS,
    st.sampled_from(["{} ({}-{})", "{} [{} \u2013 {}]", "{} (95% CI: {} to {})", "{}({}; {})"]),
)
def test_intervals_read_back(numbers, marks, form):
    parts = split_interval(form.format(*(typed(number, marks) for number in numbers)))
    assert [parse_number(part, marks[1]).value for part in parts] == numbers


@seeded
@given(st.text("0123456789.,-+e% '<>mk()[", max_size=14), st.sampled_from([".", ",", None]))
def test_any_cell_is_a_finite_number_missing_or_refused(text, mark):
    for part in split_interval(text):
        try:
            number = parse_number(part, mark)
        except ValueError as error:
            assert part in str(error)
        else:
            assert number is None or number.value.is_finite()


def test_a_number_with_two_meanings_is_refused():
    with pytest.raises(ValueError, match=r"1\.234 or 1234"):
        parse_number("1,234", None)


@pytest.mark.parametrize(
    ("text", "year"),
    [("2008", 2008), ("2008.0", 2008), ("2008-09", 2008), ("1999/00", 1999), ("1993-1997", 1995)],
)
def test_years(text, year):
    assert parse_year(text) == year


@pytest.mark.parametrize("text", ["", "08", "2008.5", "2008-12", "2009-2008", "Sep-08"])
def test_what_is_not_clearly_a_year_is_refused(text):
    with pytest.raises(ValueError, match="not a year"):
        parse_year(text)


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("Adult (15-49) incidence rate (per 100)", "incidence adults 15-49 per 100"),
        (
            "HIV incidence per 1,000 population - Adults (15\u201349)",
            "incidence adults 15-49 per 1000",
        ),
        ("Adults newly infected with HIV", "new_infections adults 15+ "),
        ("AIDS-related deaths among adults and children", "aids_deaths all_ages all "),
        (
            "Among people living with HIV, the percent on ART (Men, ages 15+)",
            "art_coverage men 15+ percent",
        ),
        ("Condom use among sex workers", "condom_use fsw  "),
        ("Sex workers: Population size estimate", "population_size fsw  "),
    ],
)
def test_headings(heading, meaning):
    assert " ".join(vars(meaning_of(heading)).values()) == meaning


@pytest.mark.parametrize(
    "heading",
    [
        "Deaths averted due to ART - Adults (15+)",
        "Syphilis prevalence among sex workers",
        "HIV prevalence among male sex workers",
        "HIV prevalence among men who have sex with men",
        "Among people who know their HIV status, the percent on ART (Adults, ages 15+)",
        "Incidence:prevalence ratio",
        "Women circumcised (FGC)",
    ],
)
def test_a_near_miss_is_not_our_series(heading):
    assert meaning_of(heading) is None
