"""Indicators of the epidemic, and of the people and behaviour behind it.

A check repeats another series, so fitting it would count the same evidence twice.
"""

from corridor.catalogue.indicators.declaration import Counting, Indicator, Role
from corridor.catalogue.indicators.roles import (
    ADULTS,
    SURVEY_AGES,
    of_adults,
    of_children,
    of_everyone,
    of_key_populations,
)
from corridor.catalogue.observations import (
    ADULT_AGES,
    PEOPLE,
    PER_THOUSAND,
    PROPORTION,
    SURVEY_BANDS,
)
from corridor.catalogue.uses import Use

_CHECKED_BY_AGE = of_adults(Use.CHECK, *SURVEY_BANDS, "25-34", "35-49", "50+")
_FITTED_COUNT = (of_adults(Use.TARGET, "15+"), of_everyone(Use.TARGET), of_children(Use.TARGET))

DECLARED = (
    Indicator(
        "prevalence",
        PROPORTION,
        "HIV prevalence",
        roles=(
            of_adults(Use.TARGET, *SURVEY_AGES, *SURVEY_BANDS),
            of_key_populations(Use.TARGET),
            _CHECKED_BY_AGE,
        ),
        names=("hiv prevalence", "prevalence of hiv", "hiv prevalence rate", "hiv seroprevalence"),
        phrases=("prevalence",),
        is_harm=True,
    ),
    Indicator(
        "incidence",
        PER_THOUSAND,
        "HIV incidence",
        roles=(of_adults(Use.TARGET, *SURVEY_AGES), of_key_populations(Use.TARGET)),
        names=(
            "hiv incidence",
            "hiv incidence rate",
            "incidence rate",
            "annual incidence",
            "annual hiv incidence",
            "annual incidence of hiv",
            "incidence of hiv",
        ),
        phrases=("incidence",),
        is_harm=True,
    ),
    Indicator(
        "aids_deaths",
        PEOPLE,
        "AIDS-related deaths",
        Counting.FLOW,
        _FITTED_COUNT,
        names=("aids-related deaths", "hiv deaths", "hiv-related deaths"),
        phrases=("aids related deaths", "aids deaths", "related deaths"),
        is_harm=True,
    ),
    Indicator(
        "plhiv",
        PEOPLE,
        "People living with HIV",
        Counting.STOCK,
        (*_FITTED_COUNT, _CHECKED_BY_AGE),
        names=("people living with hiv", "number living with hiv"),
        phrases=("living",),
        is_harm=True,
    ),
    Indicator(
        "new_infections",
        PEOPLE,
        "New HIV infections",
        Counting.FLOW,
        (
            of_children(Use.TARGET),
            Role(Use.CHECK, ADULTS, ("15+", *ADULT_AGES)),
            Role(Use.CHECK, ("corridor_fsw_and_clients",), ADULT_AGES),
            of_key_populations(Use.CHECK),
            of_everyone(Use.CHECK),
            _CHECKED_BY_AGE,
        ),
        names=("new hiv infections",),
        phrases=("new infections", "newly infected"),
        is_harm=True,
    ),
    Indicator(
        "vertical_transmission_rate",
        PROPORTION,
        "Vertical transmission",
        roles=(of_children(Use.CHECK),),
        phrases=(
            "final vertical transmission including during breastfeeding",
            "mother transmission",
        ),
        is_harm=True,
    ),
    Indicator(
        "population_size",
        PEOPLE,
        "Population",
        roles=(
            Role(Use.INPUT, ("adults",), ("15-49", "15-19")),
            Role(Use.INPUT, ("women", "men"), ("15-24", "25-49", "50+")),
        ),
        names=("size estimate", "population size estimate"),
        phrases=("size",),
        needs_ages=True,
    ),
    Indicator("births", PEOPLE, "Births", Counting.FLOW, (of_everyone(Use.INPUT),)),
    Indicator("condom_use", PROPORTION, "Condom use", phrases=("condom use",)),
    Indicator("acts_per_year", "acts", "Paid acts a year"),
    Indicator("partners_per_year", "partners", "Partners a year"),
    Indicator("trucker_share_of_clients", PROPORTION, "Clients who are truckers"),
    Indicator("trucks_parked_overnight", "trucks", "Trucks parked overnight"),
    Indicator("with_symptoms", PEOPLE, "Untreated, with symptoms", is_result=True, is_harm=True),
    Indicator("with_aids", PEOPLE, "Untreated, with AIDS", is_result=True, is_harm=True),
    Indicator("infections_averted", PEOPLE, "Infections averted", is_result=True),
    Indicator("deaths_averted", PEOPLE, "Deaths averted", is_result=True),
)
