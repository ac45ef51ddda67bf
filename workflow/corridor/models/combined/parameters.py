"""The combined model's parameters. Their values and priors are in config/priors.yaml."""

from itertools import pairwise
from types import SimpleNamespace

import sympy as sp

from corridor.engine.declaration import ANY, POSITIVE, SHARE, TIME, Model

WALK_KNOTS = tuple(range(2000, 2057, 8))
# A random walk's parameters, each with the years that its step spans.
BEHAVIOUR_STEPS = {f"walk_step_{end}": (start, end) for start, end in pairwise(WALK_KNOTS)}
TREATMENT_STEPS = {f"treatment_step_{end}": (start, end) for start, end in pairwise(WALK_KNOTS[1:])}

_RATE = ("per year", POSITIVE)
_RATIO = ("ratio", POSITIVE)
_SHARE = ("proportion", SHARE)
_STEP = ("log ratio", ANY)
_YEAR = ("year", ANY)
_YEARS = ("years", POSITIVE)

_PARAMETERS = {
    # Sex outside sex work
    "noncommercial_rate": (_RATE, "Non-commercial transmission, early level"),
    "noncommercial_final_level": (_SHARE, "Non-commercial transmission, share left after its fall"),
    "noncommercial_fall_year": (_YEAR, "Non-commercial transmission, middle of its fall"),
    "noncommercial_fall_width": (_YEARS, "Non-commercial transmission, width of its fall"),
    **{
        name: (_STEP, f"Change in risk behaviour, {start} to {end}")
        for name, (start, end) in BEHAVIOUR_STEPS.items()
    },
    "border_rate_ratio": (_RATIO, "Extra risk in border towns, outside sex work"),
    "fsw_rate_ratio": (_RATIO, "Sex workers' extra risk outside work"),
    # Sex work
    "risk_per_act": (("probability", SHARE), "Risk to a man per paid act, early level"),
    "risk_per_act_final_level": (_SHARE, "Risk per paid act today, as a share of its early level"),
    "risk_per_act_fall_year": (_YEAR, "Risk per paid act, middle of its fall"),
    "risk_per_act_fall_width": (_YEARS, "Risk per paid act, width of its fall"),
    "acts_off_corridor": (
        ("acts per year", POSITIVE),
        "Paid acts of a sex worker off the corridor",
    ),
    "condom_efficacy": (_SHARE, "Condom efficacy"),
    "condom_reporting": (_SHARE, "True condom use over reported use"),
    "fsw_infected_1980": (_SHARE, "Sex workers living with HIV in 1980"),
    "fsw_entry_hiv_ratio": (_RATIO, "How much more often women with HIV enter sex work"),
    # Waiting at the border
    "acts_per_waiting_day": (
        ("acts per day", POSITIVE),
        "Extra acts per day waiting at the border",
    ),
    "waiting_fsw_share": (_SHARE, "Share of those acts with sex workers"),
    "border_condom_ratio": (_SHARE, "Condom use with border women over use with sex workers"),
    # Infectiousness and susceptibility
    "women_risk_ratio": (_RATIO, "Risk to women over risk to men"),
    "early_stage_weight": (_RATIO, "Infectiousness in the first stage"),
    "aids_weight": (_RATIO, "Infectiousness with AIDS"),
    "art_weight": (_SHARE, "Infectiousness on treatment"),
    # Disease and treatment
    "progression_rate": (_RATE, "Progression through each untreated stage"),
    "aids_death_rate": (_RATE, "Deaths with untreated AIDS"),
    "art_death_rate": (_RATE, "HIV deaths on treatment"),
    "art_dropout_rate": (_RATE, "Leaving treatment"),
    "kappa_women": (_RATE, "Funded treatment starts, women"),
    "kappa_men": (_RATE, "Funded treatment starts, men"),
    "kappa_fsw": (_RATE, "Funded treatment starts, sex workers"),
    **{
        name: (_STEP, f"Change in starts per dollar, {start} to {end}")
        for name, (start, end) in TREATMENT_STEPS.items()
    },
    "aids_start_ratio": (_RATIO, "Treatment starts with AIDS over starts before it"),
    "treatment_loss_rate": (_RATE, "Extra loss from treatment if all spending ended"),
    # Children
    "births_per_woman": (_RATE, "Births per woman aged 15-49"),
    "mother_to_child_risk": (_SHARE, "Babies of untreated mothers who acquire HIV"),
    "child_death_rate": (_RATE, "Deaths of children with untreated HIV"),
    # Circumcision
    "circumcised_on_entry": (_SHARE, "Men circumcised by age 15"),
    "background_circumcision_rate": (_RATE, "Adult circumcision outside the programme"),
    "kappa_circumcision": (_RATE, "Funded circumcision"),
    "circumcision_efficacy": (_SHARE, "Circumcision efficacy"),
    "regional_risk_ratio": (_RATIO, "Excess risk where circumcision is not the custom"),
    # PrEP
    "oral_efficacy": (_SHARE, "Oral PrEP efficacy"),
    "cabotegravir_efficacy": (_SHARE, "Cabotegravir efficacy"),
    "lenacapavir_efficacy": (_SHARE, "Lenacapavir efficacy"),
    "ring_efficacy": (_SHARE, "Vaginal ring efficacy"),
    "oral_adherence": (_SHARE, "Effective use of oral PrEP"),
    "injection_adherence": (_SHARE, "Effective use of injected PrEP"),
    "ring_adherence": (_SHARE, "Effective use of the ring"),
    # Group sizes and turnover
    "women_share": (_SHARE, "Women's share of those turning 15"),
    "client_share": (_SHARE, "Men who are clients of sex workers"),
    "trucker_share": (_SHARE, "Men who are truckers"),
    "border_share": (_SHARE, "Adults who live in Malaba and Busia"),
    "fsw_exit_rate": (_RATE, "Leaving sex work"),
    "client_exit_rate": (_RATE, "Ceasing to be a client"),
    "trucker_exit_rate": (_RATE, "Leaving trucking"),
    "border_exit_rate": (_RATE, "Leaving the border towns"),
    # Demography
    "death_rate": (_RATE, "Other deaths, age 15-49"),
    "older_death_rate": (_RATE, "Other deaths, age 50 and over"),
    "ageing_rate_uninfected": (_RATE, "Turning 50, without HIV"),
    "ageing_rate_untreated": (_RATE, "Turning 50, with untreated HIV"),
    "ageing_rate_on_art": (_RATE, "Turning 50, on treatment"),
}


def random_walk(p: SimpleNamespace, steps: dict[str, tuple[int, int]]) -> sp.Expr:
    """A multiplier that starts at 1, and whose logarithm takes each step evenly over its years."""
    taken = [
        getattr(p, name) * sp.Min(1, sp.Max(0, (TIME - start) / (end - start)))
        for name, (start, end) in steps.items()
    ]
    return sp.exp(sum(taken))


def declare_parameters(model: Model) -> SimpleNamespace:
    model.seed_parameters = ("fsw_infected_1980",)
    model.main_parameters = (
        "noncommercial_rate",
        "risk_per_act",
        "women_risk_ratio",
        "art_weight",
        "kappa_women",
        "kappa_men",
        "kappa_fsw",
        "kappa_circumcision",
    )
    return SimpleNamespace(
        **{
            name: model.parameter(name, unit, label, domain)
            for name, ((unit, domain), label) in _PARAMETERS.items()
        }
    )
