"""The small run's main results, against stored ones. A change that moves them has to say so:
`make baseline` rewrites the file, and the commit then shows every figure that moved."""

import os

import numpy as np
import pandas as pd

from corridor.base.files import read_result, write_csv
from helpers import ROOT

STORED = ROOT / "tests/baseline.csv"
# Other processors and linear algebra kernels move these figures by about 1e-5.
TOLERANCE = 0.002
# The counties' Hamiltonian chains magnify rounding, so another processor takes other draws.
# Their tables, and scenarios limited to some counties, then agree only within Monte Carlo error.
IN_SOME_COUNTIES = "circumcision_lake|lenacapavir_highest|corridor_fsw_treatment|^counties/"
COUNTY_TOLERANCE = 0.25
LARGEST = ["Nairobi", "Homa Bay", "Kisumu", "Siaya", "Migori"]
ENDS = ["median", "lower", "upper"]
# For each table: the rows kept, the columns that name a row, and those that are compared.
MAIN = {
    "combined/parameters": ("fitted", ["parameter"], ["best_fit", "median"]),
    "combined/forecast": (
        "scenario == 'baseline' and year in (2005, 2025, 2040) and population in ('adults', 'fsw')",
        ["population", "indicator", "year"],
        ENDS,
    ),
    "combined/impact": ("population == 'adults'", ["scenario", "indicator"], ENDS),
    "combined/costs": (
        "indicator in ('net_cost', 'dalys_averted') and unit != 'KES'",
        ["scenario", "indicator"],
        ["median"],
    ),
    "combined/forecast_by_age": (
        "scenario == 'baseline' and year == 2030 and population in ('women', 'children') "
        "and indicator in ('plhiv', 'new_infections')",
        ["population", "age", "indicator"],
        ["median"],
    ),
    "combined/gaps": ("factor > 0", ["indicator"], ["factor"]),
    "combined/lifetime": (
        "indicator in ('net_cost', 'dalys_averted') and unit != 'KES'",
        ["scenario", "indicator"],
        ["median"],
    ),
    "combined/expected": ("indicator == 'icer' and mean > 0", ["scenario"], ["mean"]),
    "combined/futures": (
        "indicator == 'dalys_averted' and scenario in ('donor_cut_50', 'circumcision_stop')",
        ["future", "scenario"],
        ["mean"],
    ),
    "combined/replacements": (
        "future == 'rigid_money'",
        ["part"],
        ["usd_per_year", "dalys_averted"],
    ),
    "combined/ledger": (
        "scenario == 'baseline' and year in (2020, 2030) and payer == 'government'",
        ["year", "programme"],
        ["usd"],
    ),
    "combined/cut_depths": ("donor_cut in (0.3, 0.8)", ["donor_cut", "indicator"], ["median"]),
    "combined/thresholds_by_group": ("is_todays_price", ["users", "product"], ["median"]),
    "combined/information": ("inputs == 'all' and usd > 1000", ["decision"], ["usd"]),
    "combined/allocation_outcomes": ("best_mean != 0", ["budget_usd_per_year"], ["best_mean"]),
    "combined/allocation": (
        "share > 0.05",
        ["budget_usd_per_year", "programme"],
        ["share", "level"],
    ),
    "combined/reallocation": ("abs(usd_per_year) > 1e6", ["programme"], ["usd_per_year"]),
    "counties/forecast": (
        "scenario == 'baseline' and year == 2026 and indicator == 'prevalence' "
        "and county in @LARGEST",
        ["county"],
        ["median"],
    ),
    "counties/expected_impact": (
        "scenario == 'donor_cut_25' and indicator == 'deaths_averted' and county in @LARGEST",
        ["county"],
        ["mean"],
    ),
    "counties/best_buys": ("programme == 'retention' and county in @LARGEST", ["county"], ["icer"]),
    "counties/allocation_outcomes": (
        "budget_usd_per_year > 0",
        ["budget_usd_per_year"],
        ["lifetime_dalys_averted_mean", "uniform_lifetime_dalys_averted_mean"],
    ),
    "combined/backtest_scores": (
        "indicator == 'all'",
        ["test", "method"],
        ["mean_absolute_log_error"],
    ),
    "combined/programme_verdicts": ("icer > 0", ["programme"], ["icer"]),
    "plans/plans": ("plan in ('keep_treatment', 'keep_services')", ["plan"], ["extra_kes"]),
    "combined/cross_checks": ("median > 0", ["check"], ["median"]),
    "border/impact": ("population == 'truckers'", ["scenario", "indicator"], ["median"]),
}


def main_results(results):
    found = {}
    for name, (wanted, keys, columns) in MAIN.items():
        rows = read_result(results / f"{name}.csv").query(wanted)
        assert len(rows), name
        for row in rows.to_dict("records"):
            label = " ".join([name, *(str(row[key]) for key in keys)])
            found |= {f"{label} {column}": row[column] for column in columns}
    return pd.Series(found, name="value").rename_axis("figure")


def moved(stored, found):
    both = pd.concat({"stored": stored, "now": found}, axis=1)
    tolerance = np.where(both.index.str.contains(IN_SOME_COUNTIES), COUNTY_TOLERANCE, TOLERANCE)
    return both[~np.isclose(both["now"], both["stored"], rtol=tolerance, atol=1e-4)]


def test_the_small_run_gives_the_stored_results(finished):
    found = main_results(finished / "results/latest")
    if os.environ.get("CORRIDOR_NEW_BASELINE"):
        write_csv(STORED, found.reset_index(), digits=5)
    stored = pd.read_csv(STORED, index_col="figure")["value"]
    changes = moved(stored, found)
    assert changes.empty, f"If this is meant, run `make baseline`, and say why:\n{changes}"
    assert len(moved(stored, 1.01 * found)) > 0.9 * len(found)
    assert len(moved(stored, found[1:])) == 1
    assert moved(stored, 1.5 * found).index.str.contains(IN_SOME_COUNTIES).any()
