"""Made-up declarations, one of each kind, from outside the package."""

from pathlib import Path

from corridor.catalogue.indicators import Indicator, add_indicator
from corridor.catalogue.tables import Column, Table, add_table
from corridor.jobs.declaration import files, job
from corridor.models.combined.programmes import Programme, Slider, add_programme
from corridor.populations import Parameter, Population, Subgroup, add_population

add_indicator(Indicator("landing_sites", "beaches", "Landing sites", names=("fishing beaches",)))
add_table(
    Table(
        "{model}/last_year.csv",
        "The forecast's last year.",
        [Column("year", "integer", "year")],
        "year",
    )
)
BEACH_EFFECT = float(Path("beach_effect.txt").read_text())


def contacts(mixing):
    mixing.within("beach", {"fishermen": 1}, mixing.p.beach_rate)


FISHERMEN = Subgroup(
    "fishermen",
    "men",
    Parameter("fishing_share", "proportion", "Men who fish"),
    Parameter("fishing_exit_rate", "per year", "Leaving fishing"),
)
add_population(
    Population(
        "fishermen",
        "men who fish",
        (FISHERMEN,),
        contacts,
        parameters=(Parameter("beach_rate", "per year", "Transmission on the beaches"),),
        synonyms=("fisherfolk",),
        counties={"Siaya": 3, "Homa Bay": 1},
    )
)


def effect(c):
    buys = c.buys(usual=0)
    reached = c.model.control("beach_coverage", "prep", 0, "proportion", "Men reached", buys=buys)
    c.delivers("beach", "fishermen", "people", reached * c.groups["fishermen"].size)
    return {("infection", "fishermen"): 1 - reached * BEACH_EFFECT}


def cost(trajectory, costing):
    return costing.price("beach_visit") * trajectory.of("beach_cost", "fishermen")


add_programme(
    Programme(
        "beach",
        "Beach clinics",
        effect,
        cost,
        serves="fishermen",
        unit_costs={"beach_visit": "USD per person-year"},
        sliders={"Beaches": (Slider("beach_coverage", "Men whom clinics reach", 1, usual=0),)},
    )
)


@job("Writing the briefs", reads=["forecast"], writes=files("{model}", "last_year.csv"))
def last_year(task):
    """Note the forecast's last year."""
    import pandas as pd

    year = pd.read_csv(task.file("forecast.csv"))["year"].max()
    task.file("last_year.csv").write_text(f"year\n{year}\n")
