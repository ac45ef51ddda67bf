"""What a finished run gives by county: scenarios, costs and allocation."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from corridor.base.errors import InputError
from corridor.catalogue.areas import county_names
from corridor.config import slices
from corridor.config.readings import CENTRE
from corridor.counties.geography import among
from corridor.counties.shares import shares_beside
from corridor.economics.costing.economy import Economy
from corridor.economics.decisions.county_allocation import CountyAllocator
from corridor.economics.decisions.priorities import Steps
from corridor.economics.decisions.responses import CURVES, Curves
from corridor.release.stored import Release
from county_helpers import LAKE, scenario


def test_a_release_runs_limited_scenarios_that_match_its_tables(finished):
    release = Release((finished / "results/latest").resolve())
    run = partial(release.run_scenario, {"circumcision_scale": 2}, ramp_years=2)

    def averted(impact):
        return impact.query("population == 'all_ages' and indicator == 'infections_averted'")

    lake, national = run(counties=["lake"]), release.table("impact")
    published = averted(national).set_index("scenario")["median"]
    assert averted(lake.impact)["median"].item() == pytest.approx(
        published["circumcision_lake"], 1e-5
    )
    assert 0 < published["circumcision_lake"] < published["circumcision_double"]
    by_county = release.table("counties/impact").query("scenario == 'circumcision_lake'")
    assert lake.county_impact["median"].tolist() == pytest.approx(
        by_county["median"].tolist(), 1e-5
    )
    assert set(by_county.query("median != 0")["county"]) == {"Busia", *LAKE}
    pd.testing.assert_frame_equal(run(counties=range(1, 48)).impact, run().impact)
    assert not run(counties=[]).impact["upper"].any()
    one = run(counties="Homabay")
    own = one.county_impact.query("county == 'Homa Bay'")["median"].iloc[0]
    assert averted(one.impact)["median"].item() == pytest.approx(own)
    with pytest.raises(InputError, match="Did you mean 'Kisumu'"):
        run(counties=["Kisumo"])


@pytest.fixture(scope="module")
def economy(config, finished):
    return Economy(slices.AllocationSlice.of(config), finished / "results/combined", 16)


def test_a_limited_scenario_costs_its_counties_share(finished, economy):
    shares, controls = shares_beside(finished / "results/combined"), {"lenacapavir_coverage": 0.7}

    def cost(names):
        course = economy.run(scenario(controls, names))
        prep = (economy.costing.services(c)["prep"] for c in (course, economy.baseline))
        return np.subtract(*prep).sum(axis=1)

    expected = cost(None) * (shares.of("sex_workers", 16) @ among(LAKE))
    np.testing.assert_allclose(cost(LAKE), expected, rtol=1e-9)


@pytest.mark.parametrize("programme", ["men", "circumcision", "truckers"])
def test_aiming_beats_a_uniform_programme_and_a_floor_is_kept(finished, programme):
    folder = finished / "results/combined"
    curves, shares = Curves.read(folder / CURVES), shares_beside(folder)
    allocator = CountyAllocator(Steps.of(curves.side(is_cut=False), "dalys"), shares)
    (own,) = (own for own in allocator.steps.responses if own.programme == programme)
    money, costs = (
        own.most_money / 10,
        shares.of(own.county_weights[0], allocator.draws).mean(axis=0),
    )
    splits = [allocator.aimed(own, money, floor) for floor in (0, 0.8, 1)]
    gains = [allocator.gain(own, split, "dalys").mean() for split in splits]
    assert gains[0] > gains[1] > gains[2]
    assert gains[0] > allocator.gain(own, money * costs, "dalys").mean()
    assert [split.sum() for split in splits] == pytest.approx([money] * 3)
    need = money * shares.of("with_hiv", allocator.draws).mean(axis=0)
    floors = np.minimum(0.8 * need, costs * own.most_money)
    assert (splits[1] >= floors - 1e-3).all() and (splits[0] < floors).any()
    assert programme != "truckers" or not splits[0][shares.chosen(["corridor"]) == 0].any()


def test_the_published_tables_have_their_columns_and_spend_each_budget(finished):
    release = Release((finished / "results/latest").resolve())
    for name, columns in {
        "forecast": "scenario,county,population,indicator,year,median,lower,upper,unit",
        "impact": "scenario,county,indicator,from_year,to_year,median,lower,upper,"
        "probability_positive",
        "validation": "test,county,method,observed,median,lower,upper",
        "allocation": "budget_usd_per_year,county,programme,usd_per_year",
    }.items():
        table = release.table(f"counties/{name}")
        places = {*county_names(), *([CENTRE] if name == "allocation" else [])}
        assert (",".join(table.columns), set(table["county"])) == (columns, places)
    spent = table.groupby("budget_usd_per_year")["usd_per_year"].sum()
    assert spent.tolist() == pytest.approx(spent.index.tolist())
    buys = release.table("counties/best_buys").query("programme == 'circumcision'")
    assert buys.set_index("county")["net_benefit_per_usd_median"].idxmax() in LAKE
