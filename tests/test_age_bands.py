"""A survey's five-year age groups, pooled into the model's bands."""

import pytest

from corridor.ingest.report import gather
from corridor.ingest.selection.uses import reassign_uses
from helpers import row, write_table

AGES = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
VALUES = dict(zip(AGES, [0.01, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09], strict=True))
SIZES = dict(zip(AGES, [600, 300, 500, 200, 100, 100, 100], strict=True))


def survey(*who, ages=AGES, sizes=SIZES, **changes):
    return [
        row(population=sex, age=age, value=VALUES[age], n=sizes.get(age, ""), **changes)
        for sex in who or ("women", "men")
        for age in ages
    ]


@pytest.fixture
def targets(config, in_tmp):
    def find(*rows, source="Test survey"):
        write_table(in_tmp / "data/table.csv", *rows)
        found = gather(config.data.model_copy(update={"folder": "data"}))[0].targets()
        own = found[found["source"] == source]
        return {(r.population, r.age): (r.value, r.n) for r in own.itertuples()}

    return find


POOLED = {"15-24": ((6 + 12) / 900, 900), "25-49": ((25 + 12 + 7 + 8 + 9) / 1000, 1000)}
BY_SEX = {(sex, age): POOLED[age] for sex in ("women", "men") for age in POOLED}


def test_bands_by_hand_and_each_sample_counts_once(targets):
    totals = [row(population=who, n=1900) for who in ("women", "men", "adults")]
    assert targets(*survey(), *survey("adults"), *totals) == BY_SEX


def test_a_band_that_the_survey_gives_itself_is_not_pooled_again(targets):
    own = row(population="women", age="15-24", value=0.021, n=905)
    assert targets(*survey(), own) == BY_SEX | {("women", "15-24"): (0.021, 905)}


def test_a_band_with_a_group_missing_gives_way_to_the_total(targets):
    assert targets(*survey(ages=AGES[:-1]), row(n=3800)) == {("adults", "15-49"): (0.04, 3800)}


@pytest.mark.parametrize("others", [("women", "men"), ("women", "men", "adults")])
def test_a_survey_with_no_sizes_borrows_their_shares_and_keeps_its_own_total(targets, others):
    older = {"age": "50-54", "value": 0.05, "n": 400}
    other = [*survey(*others, source="Other"), row(population="men", source="Other", **older)]
    found = targets(*other, *survey(sizes={}), row(n=7600))
    assert found == {cell: (value, 2 * n) for cell, (value, n) in BY_SEX.items()}


def test_an_estimates_age_groups_are_never_fitted(targets):
    estimate = {"source": "UNAIDS estimates"}
    rows = [*survey(), *survey(sizes={}, **estimate), row(n=7600, **estimate)]
    assert targets(*rows, **estimate).keys() == {("adults", "15-49")}


def test_a_releases_inputs_give_the_same_targets_again(config, evidence, in_tmp):
    evidence.as_input().write(in_tmp / "data/observations.csv")
    again = gather(config.data.model_copy(update={"folder": "data"}))[0]
    assert again.as_fitted().table.to_csv(index=False) == (
        evidence.as_fitted().table.to_csv(index=False)
    )
    # As a backtest reads them.
    assert reassign_uses(evidence.as_input().table, config.data)["use"].eq("target").sum() == len(
        evidence.targets()
    )
