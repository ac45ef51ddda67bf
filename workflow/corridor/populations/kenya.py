"""Kenya's key populations, and their contacts. docs/model.md has the equations."""

from typing import Any

from corridor.catalogue.uses import Use
from corridor.populations.declaration import (
    Parameter,
    Population,
    Subgroup,
    Testing,
    add_population,
)


def _sex_workers(name: str, share: Any) -> Subgroup:
    return Subgroup(
        name,
        "women",
        share,
        Parameter("fsw_exit_rate", "per year", "Leaving sex work"),
        national_activity="fsw_rate_ratio",
        infected_at_start="fsw_infected_1980",
        # Widowhood, separation and earlier risk make HIV commoner among women who enter sex work.
        entry_hiv_ratio="fsw_entry_hiv_ratio",
    )


def _corridor_share(p: Any, inputs: Any) -> Any:
    return inputs.corridor_fsw_per_adult / p.women_share


_ON_CORRIDOR = _sex_workers("corridor_fsw", _corridor_share)
_OFF_CORRIDOR = _sex_workers(
    "other_fsw", lambda p, inputs: inputs.fsw_per_adult / p.women_share - _corridor_share(p, inputs)
)


def _paid_sex_off_corridor(mixing: Any) -> None:
    acts = mixing.p.acts_off_corridor * mixing.groups["other_fsw"].size
    mixing.paid_sex("off_corridor", "other_fsw", "clients", acts, mixing.levers.condom_use)


SEX_WORKERS = add_population(
    Population(
        "fsw",
        "sex workers",
        (_OFF_CORRIDOR, _ON_CORRIDOR),
        _paid_sex_off_corridor,
        synonyms=("fsws", "female sex workers", "female sex worker", "sex worker"),
        parameters=(Parameter("fsw_test_rate", "per year", "Tests of each sex worker"),),
        testing=Testing("fsw_treatment_scale", "kappa_fsw", "fsw_test_rate"),
        has_own_trend=True,
        prep_risk_spread="fsw_risk_spread",
        counties="sex_workers",
        uses=dict.fromkeys(("population_size", "condom_use", "oral_prep_use"), Use.INPUT),
    )
)
CORRIDOR_SEX_WORKERS = add_population(
    Population(
        "corridor_fsw",
        "corridor sex workers",
        (_ON_CORRIDOR,),
        synonyms=("highway sex workers",),
        people="sex workers on the corridor",
        prep_risk_spread="fsw_risk_spread",
        counties="road",
        uses=dict.fromkeys(
            ("population_size", "condom_use", "acts_per_year", "trucker_share_of_clients"),
            Use.INPUT,
        ),
        counted_in="Kenyan highway",
        is_on_corridor=True,
    )
)


def _corridor_acts(mixing: Any) -> Any:
    return mixing.inputs.corridor_acts * mixing.groups["corridor_fsw"].size


def _clients_on_corridor(mixing: Any) -> None:
    acts = _corridor_acts(mixing) * (1 - mixing.inputs.trucker_share_of_clients)
    condoms = mixing.levers.corridor_condom_use
    mixing.paid_sex("corridor_clients", "corridor_fsw", "clients", acts, condoms)


_CLIENTS = Subgroup(
    "clients",
    "men",
    Parameter("client_share", "proportion", "Men who are clients of sex workers"),
    Parameter("client_exit_rate", "per year", "Ceasing to be a client"),
)
add_population(
    Population(
        "clients",
        "clients of sex workers",
        (_CLIENTS,),
        _clients_on_corridor,
        synonyms=("clients of fsw",),
        uses={"circumcised": Use.TARGET},
    )
)


def _on_the_road_and_waiting(mixing: Any) -> None:
    p, condoms = mixing.p, mixing.levers.corridor_condom_use
    waiting = mixing.model.define(
        "waiting_acts", mixing.levers.waiting_days * p.acts_per_waiting_day
    )
    paid = _corridor_acts(mixing) * mixing.inputs.trucker_share_of_clients
    paid += waiting * p.waiting_fsw_share
    mixing.paid_sex("corridor_truckers", "corridor_fsw", "truckers", paid, condoms)
    in_town = waiting * (1 - p.waiting_fsw_share)
    mixing.paid_sex("waiting", "border_women", "truckers", in_town, condoms * p.border_condom_ratio)


_TRUCKERS = Subgroup(
    "truckers",
    "men",
    Parameter("trucker_share", "proportion", "Men who are truckers"),
    Parameter("trucker_exit_rate", "per year", "Leaving trucking"),
)
TRUCKERS = add_population(
    Population(
        "truckers",
        "truckers",
        (_TRUCKERS,),
        _on_the_road_and_waiting,
        synonyms=(
            *("trucker", "truck drivers", "truck driver", "lorry drivers"),
            *("long distance truck drivers", "long distance truckers", "long haul truck drivers"),
        ),
        testing=Testing("trucker_treatment_scale", "kappa_men"),
        parameters=(
            Parameter("trucker_risk_spread", "ratio", "Truckers' highest risk, over their average"),
        ),
        prep_risk_spread="trucker_risk_spread",
        counties="road",
        uses={"population_size": Use.INPUT, "circumcised": Use.TARGET},
        is_on_corridor=True,
    )
)


def _within_border_towns(mixing: Any) -> None:
    rate = mixing.noncommercial_rate * mixing.p.border_rate_ratio
    mixing.pair_evenly("border", {"border_women": 1}, {"border_men": 1}, rate)


_BORDER = (
    Parameter("border_share", "proportion", "Adults who live in Malaba and Busia"),
    Parameter("border_exit_rate", "per year", "Leaving the border towns"),
)
BORDER_COMMUNITY = add_population(
    Population(
        "border_community",
        "border community",
        (
            Subgroup("border_women", "women", *_BORDER, national_activity=0),
            Subgroup("border_men", "men", *_BORDER, national_activity=0),
        ),
        _within_border_towns,
        synonyms=("border communities", "border towns"),
        people="people in Malaba and Busia",
        uses={},
        is_on_corridor=True,
    )
)


def _criminalised(
    name: str, label: str, synonyms: tuple[str, ...], risk: str, *, is_hidden: bool = False
) -> Population:
    """Men with a risk among themselves, from which circumcision gives no protection, and with
    women as partners too. To place them in a county or a town could put them in danger."""

    def own(what: str, unit: str, meaning: str) -> Parameter:
        return Parameter(f"{name}_{what}", unit, f"{label.capitalize()}: {meaning}")

    def contacts(mixing: Any) -> None:
        rate = getattr(mixing.p, f"{name}_rate") * mixing.levers.effects.factor("own_risk", name)
        mixing.within(name, {name: 1}, rate, circumcision_protects=False)

    share, leaving = (
        own("share", "proportion", "share of men"),
        own("exit_rate", "per year", "leaving"),
    )
    reach = (
        own("reachable_share", "proportion", "those whom a programme can reach, as a share of men"),
        own("reached_odds", "ratio", "odds of treatment among the reached, over the whole group's"),
    )
    return Population(
        name,
        label,
        (Subgroup(name, "men", share, leaving, national_activity=f"{name}_women_activity"),),
        contacts,
        parameters=(
            own("rate", "per year", f"transmission {risk}, early level"),
            own("women_activity", "ratio", "sex with women, over other men's"),
            own("diagnosis_rate", "per year", "finding them for treatment"),
            own("test_rate", "per year", "tests of each"),
            own("hard_to_reach", "proportion", "extra share who are hard to reach"),
            own("care_ratio", "ratio", "lapses and lack of suppression, over other men's"),
            own("risk_spread", "ratio", "highest risk, over their average"),
            own("oral_adherence", "proportion", "effective use of oral PrEP"),
            *(reach if is_hidden else ()),
        ),
        synonyms=synonyms,
        testing=Testing(f"{name}_testing_scale", f"{name}_diagnosis_rate", f"{name}_test_rate"),
        prep_risk_spread=f"{name}_risk_spread",
        counties=None,
        has_own_trend=True,
        extra_hard_to_reach=f"{name}_hard_to_reach",
        care_ratio=f"{name}_care_ratio",
        oral_adherence=f"{name}_oral_adherence",
        reachable=(reach[0].name, reach[1].name) if is_hidden else None,
        # Its size estimates count only those who can be seen, so they inform the prior instead.
        uses={},
    )


MEN_WHO_HAVE_SEX_WITH_MEN = add_population(
    _criminalised(
        "msm",
        "men who have sex with men",
        ("gbmsm", "gay men", "gay and bisexual men", "gay and other men who have sex with men"),
        "between men",
        is_hidden=True,
    )
)
PEOPLE_WHO_INJECT = add_population(
    _criminalised(
        "pwid",
        "people who inject drugs",
        (
            "pwids",
            "idu",
            "idus",
            "persons who inject drugs",
            "men who inject drugs",
            "injecting drug users",
        ),
        "by injecting",
    )
)
