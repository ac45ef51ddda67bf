"""The combined model's parameters. Their values and priors are in config/priors.yaml."""

from itertools import pairwise
from types import SimpleNamespace

import sympy as sp

from corridor.catalogue.indicators import INDICATORS
from corridor.catalogue.measurements import COUNTERS, reporting_factor
from corridor.engine.declaration import ANY, POSITIVE, SHARE, TIME, Domain, Model, Term
from corridor.models.combined.groups import BANDS, KEY_BAND, SEXES
from corridor.models.combined.programmes import PROGRAMMES
from corridor.populations.declaration import DECLARED, Parameter, own_steps, subgroups

WALK_KNOTS = tuple(range(2000, 2057, 8))
# A random walk's parameters, each with the years that its step spans.
BEHAVIOUR_STEPS = {f"walk_step_{end}": (start, end) for start, end in pairwise(WALK_KNOTS)}
TREATMENT_STEPS = {f"treatment_step_{end}": (start, end) for start, end in pairwise(WALK_KNOTS[1:])}
# What clinics' yearly counts can follow. Each has a random walk from the first of those counts.
DRIFTS = {
    "overcount": "clinics' overcount of adults on treatment",
    "finding": "how well tests are aimed at the undiagnosed",
    "lapsing": "lapses from treatment",
    "retesting": "tests of those who already know",
    "testing_men": "men's tests for each of women's",
}
_DRIFT_KNOTS = range(2018, 2035, 4)
# In years from the start of the forecast.
FUTURE_STEPS = {f"future_step_{end}": (start, end) for start, end in pairwise((0, 4, 14, 34, 74))}


def drift_steps(drift: str) -> dict[str, tuple[int, int]]:
    return {f"{drift}_step_{end}": (start, end) for start, end in pairwise(_DRIFT_KNOTS)}


_RATE = ("per year", POSITIVE)
_RATIO = ("ratio", POSITIVE)
_SHARE = ("proportion", SHARE)
_STEP = ("log ratio", ANY)
_YEAR = ("year", ANY)
_YEARS = ("years", POSITIVE)
_COUNTED = ("on_art", "art_starts", "tests", "positive_tests")
_LINES = {"testing": "testing", "pregnancy": "services in pregnancy", "prevention": "prevention"}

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
    **{
        f"{band.name}_{sex}_activity": (
            _RATIO,
            f"Sexual activity of {sex} from {band.first_age}, over that at 25-49",
        )
        for band in BANDS
        for sex in SEXES
        if band is not KEY_BAND
    },
    "incidence_estimate_error": (("standard deviations", ANY), "Error in today's incidence"),
    "death_estimate_error": (("standard deviations", ANY), "Error in today's deaths"),
    "prevalence_estimate_error": (("standard deviations", ANY), "Error in today's prevalence"),
    # With these two, the draws of both fits run side by side on the first fit's inputs.
    "follows_estimates": (_SHARE, "Whether the gap to the newest estimates applies"),
    "years_short_of_data": (("years", ANY), "How long before the last target its own data end"),
    "incidence_ceiling": (
        ("per 1000 person-years", POSITIVE),
        "Most incidence in women aged 25-49, after the forecast",
    ),
    # Futures move these. As fitted, they change nothing.
    "incidence_level": (_RATIO, "Risk, over that which was fitted"),
    **{
        name: (_STEP, f"Change in risk, {start} to {end} years into a future")
        for name, (start, end) in FUTURE_STEPS.items()
    },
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
    "art_weight": (_SHARE, "Infectiousness on treatment, early level: the share not suppressed"),
    # Disease and treatment
    "progression_rate": (_RATE, "Progression through each untreated stage"),
    "aids_death_rate": (_RATE, "Deaths with untreated AIDS"),
    "art_death_rate": (_RATE, "HIV deaths on treatment, early level"),
    "older_art_death_ratio": (_RATIO, "HIV deaths on treatment from 50, over those before it"),
    "art_dropout_rate": (_RATE, "Leaving treatment, early level"),
    "kappa_women": (_RATE, "Finding women for treatment"),
    "kappa_men": (_RATE, "Finding men for treatment"),
    "kappa_fsw": (_RATE, "Finding sex workers for treatment"),
    "young_testing_ratio": (_RATIO, "Diagnosis at 15-24, over that at older ages"),
    "hard_to_reach_share": (_SHARE, "Women who acquire HIV and are hard to reach"),
    "men_hard_to_reach_ratio": (_RATIO, "Men's odds of being hard to reach, over women's"),
    **{f"{sex}_test_rate": (_RATE, f"Tests of each of the {sex} without HIV") for sex in SEXES},
    "retest_rate": (_RATE, "Tests of each person who is already diagnosed"),
    **{
        reporting_factor(what, counter): (
            _RATIO,
            f"{INDICATORS[what].label} as {who} count them, over the true number",
        )
        for what in _COUNTED
        for counter, who in COUNTERS.items()
    },
    **{
        name: (_STEP, f"Change in {label}, {start} to {end}")
        for drift, label in DRIFTS.items()
        for name, (start, end) in drift_steps(drift).items()
    },
    "men_unsuppressed_ratio": (_RATIO, "Men's odds of not being suppressed, over women's"),
    "young_unsuppressed_ratio": (_RATIO, "Odds of not being suppressed at 15-24, over later ages"),
    "art_start_rate": (_RATE, "Starting treatment once diagnosed and eligible"),
    "return_rate": (_RATE, "Returning to treatment after a lapse"),
    "lapsed_progression_rate": (_RATE, "Decline to the third stage after a lapse"),
    "lapsed_death_ratio": (_RATIO, "HIV deaths soon after a lapse, over those on treatment"),
    "access_gain_year": (_YEAR, "Easier testing and starting, middle year"),
    "quality_gain_year": (_YEAR, "Better treatment, middle year"),
    "care_gain_width": (_YEARS, "Improvement in care, width"),
    "testing_early_level": (_RATIO, "Diagnoses per dollar at first, over today's"),
    "starting_early_level": (_RATIO, "Treatment starts per dollar at first, over today's"),
    "dropout_final_level": (_RATIO, "Leaving treatment, final level over the early one"),
    "art_death_final_level": (_RATIO, "HIV deaths on treatment, final level over the early one"),
    "unsuppressed_final_level": (_RATIO, "Share not suppressed, final level over the early one"),
    **{
        name: (_STEP, f"Change in diagnoses per dollar, {start} to {end}")
        for name, (start, end) in TREATMENT_STEPS.items()
    },
    "symptom_start_ratio": (_RATIO, "Treatment starts in the third stage over starts before it"),
    "aids_start_ratio": (_RATIO, "Treatment starts with AIDS over starts before it"),
    # Money
    "treatment_loss_rate": (_RATE, "Extra loss from treatment if all spending ended"),
    "treatment_floor_cost": (
        ("USD per person-year", POSITIVE),
        "The least that keeps one person on treatment",
    ),
    "donor_treatment_share": (_SHARE, "Most of donors' money that can go to treatment"),
    "domestic_treatment_share": (_SHARE, "Most of domestic money that can go to treatment"),
    "government_share_of_supplies": (
        _SHARE,
        "Drugs and laboratory supplies that the government buys",
    ),
    "us_share_of_donors_supplies": (_SHARE, "The United States' share of the rest"),
    "supplies_bill": (("USD per year", POSITIVE), "What all payers spend on those supplies"),
    "donor_staff_bill": (("USD per year", POSITIVE), "What donors spend on clinics' staff"),
    "donor_services_share": (_SHARE, "Donors' money for testing, pregnancy and prevention"),
    "donor_testing_part": (_SHARE, "Testing's part of that"),
    "donor_pregnancy_part": (_SHARE, "Pregnancy's part of the rest"),
    "domestic_money_level": (_RATIO, "What Kenya really spends, over what it reports"),
    "systems_reliance": (
        _SHARE,
        "Clinics that would close if all money for staff and systems went",
    ),
    "disruption_ratio": (
        _RATIO,
        "Share of clinics disrupted, over the share of that money suddenly lost",
    ),
    "disrupted_closed_share": (_SHARE, "Patients whom a disrupted clinic cannot serve"),
    "movable_share": (_SHARE, "Lost supplies that other lines' money can in time pay for"),
    "reallocation_rate": (_RATE, "Moving that money"),
    "stock_months": (("months", POSITIVE), "Drugs in stock"),
    "restocking_rate": (_RATE, "Refilling the stores"),
    "unsuppressed_death_share": (
        _SHARE,
        "HIV deaths on treatment that follow from lack of suppression",
    ),
    "triage_share": (_SHARE, "People with AIDS, and mothers, still treated when money is short"),
    **{
        f"{line}_donor_tilt": (_RATIO, f"Donors' lean towards {label}")
        for line, label in _LINES.items()
    },
    **{
        f"{line}_steepness": (_SHARE, f"Rise in the cost of further effort, {label}")
        for line, label in (_LINES | {"treatment": "treatment"}).items()
    },
    "retention_reliance": (_SHARE, "Share of retention that rests on support and tracing"),
    "condom_reliance": (_SHARE, "Share of condom use in paid sex that rests on programmes"),
    # Children
    "fertility_untreated": (_RATIO, "Births to women with untreated HIV, over other women's"),
    "fertility_on_art": (_RATIO, "Births to women on treatment, over other women's"),
    "mother_to_child_risk": (_SHARE, "Babies of untreated mothers who acquire HIV"),
    "risk_on_art": (_SHARE, "Babies of treated mothers who acquire HIV"),
    "new_mother_risk": (_SHARE, "Babies who acquire HIV from a newly infected mother"),
    "years_of_exposure": (_YEARS, "Years of pregnancy and breastfeeding"),
    "kappa_pregnancy": (_RATIO, "Finding untreated mothers in pregnancy"),
    "short_course_efficacy": (_SHARE, "Efficacy of the early short courses in pregnancy"),
    "late_start_efficacy": (_SHARE, "Efficacy of treatment started in pregnancy, with its lapses"),
    "kappa_children": (_RATE, "Funded treatment starts, children"),
    "child_rapid_share": (_SHARE, "Children whose disease runs fast"),
    "child_rapid_death_rate": (_RATE, "Deaths of those children, untreated"),
    "child_death_rate": (_RATE, "Deaths of other children with untreated HIV"),
    "child_care_efficacy": (_SHARE, "Deaths of untreated children that other care prevents"),
    "child_other_death_rate": (_RATE, "Other deaths of children with HIV"),
    "child_art_death_rate": (_RATE, "Deaths of children on treatment"),
    # Circumcision
    "circumcised_on_entry": (_SHARE, "Men circumcised by age 15"),
    "background_circumcision_rate": (_RATE, "Adult circumcision outside the programme"),
    "kappa_circumcision": (_RATE, "Funded circumcision"),
    "adult_circumcision_ratio": (_RATIO, "The programme's pace at 25-49, over that at 15-24"),
    "circumcision_efficacy": (_SHARE, "Circumcision efficacy"),
    "regional_risk_ratio": (_RATIO, "Excess risk where circumcision is not the custom"),
    # PrEP
    "oral_efficacy": (_SHARE, "Oral PrEP efficacy"),
    "cabotegravir_efficacy": (_SHARE, "Cabotegravir efficacy"),
    "lenacapavir_efficacy": (_SHARE, "Lenacapavir efficacy"),
    "lenacapavir_efficacy_in_men": (_SHARE, "Lenacapavir efficacy in men"),
    "injection_stopping_rate": (_RATE, "Stopping injected PrEP"),
    "ring_efficacy": (_SHARE, "Vaginal ring efficacy"),
    "oral_adherence": (_SHARE, "Effective use of oral PrEP"),
    "injection_adherence": (_SHARE, "Effective use of injected PrEP"),
    "ring_adherence": (_SHARE, "Effective use of the ring"),
    "fsw_risk_spread": (_RATIO, "Risk of the sex workers most at risk, over their average"),
    "women_risk_spread": (_RATIO, "Risk of the other women most at risk, over their average"),
    "women_share": (_SHARE, "Women's share of those turning 15"),
}
_DEMOGRAPHY = {
    "death_rate": (_RATE, "Other deaths, age 15-49"),
    "excess_death_rate": (_RATE, "Extra deaths with HIV that are not counted as AIDS-related"),
    "older_death_rate": (_RATE, "Other deaths, age 50-64"),
    "oldest_death_rate": (_RATE, "Other deaths, age 65 and over"),
    "young_ageing_rate": (_RATE, "Turning 25, with HIV"),
    "ageing_rate_untreated": (_RATE, "Turning 50, with untreated HIV"),
    "ageing_rate_on_art": (_RATE, "Turning 50, on treatment"),
}


def random_walk(
    p: SimpleNamespace, steps: dict[str, tuple[int, int]], time: sp.Expr = TIME
) -> sp.Expr:
    """A multiplier that starts at 1, and whose logarithm takes each step evenly over its years."""
    taken = [
        getattr(p, name) * sp.Min(1, sp.Max(0, (time - start) / (end - start)))
        for name, (start, end) in steps.items()
    ]
    return sp.exp(sum(taken))


def fall(final_level: Term, middle_year: sp.Expr, width: sp.Expr, time: sp.Expr = TIME) -> sp.Expr:
    """A logistic curve from 1 to `final_level`."""
    return final_level + (1 - final_level) / (1 + sp.exp((time - middle_year) / width))


def gap_factor(
    model: Model,
    p: SimpleNamespace,
    name: str,
    indicator: str,
    error: sp.Symbol,
    *,
    lasts: bool = True,
) -> sp.Symbol:
    drawn = model.gap(name, indicator, "adults", lasts=lasts, error=error)
    return model.define(f"{name}_in_force", 1 + p.follows_estimates * (drawn - 1))


def _as_table(parameters: list[Parameter]) -> dict[str, tuple[tuple[str, Domain], str]]:
    domains = dict([_SHARE, _STEP, _YEAR], probability=SHARE)
    return {name: ((unit, domains.get(unit, POSITIVE)), label) for name, unit, label in parameters}


def declare_parameters(model: Model) -> SimpleNamespace:
    groups = subgroups().values()
    seeds = (group.infected_at_start for group in groups)
    model.seed_parameters = tuple(dict.fromkeys(n for n in seeds if isinstance(n, str)))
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
    # The order decides each parameter's random numbers, so additions come last.
    sizes = [g.share for g in groups if isinstance(g.share, Parameter)] + [
        g.exit_rate for g in groups
    ]
    added = [own for part in (DECLARED, PROGRAMMES) for d in part.values() for own in d.parameters]
    added += [
        Parameter(step, _STEP[0], f"Change in the risk of {own.label}, {start} to {end}")
        for own in DECLARED.values()
        for step, (start, end) in own_steps(own.name).items()
        if own.has_own_trend
    ]
    table = _PARAMETERS | _as_table(sizes) | _DEMOGRAPHY | _as_table(added)
    return SimpleNamespace(
        **{
            name: model.parameter(name, unit, label, domain)
            for name, ((unit, domain), label) in table.items()
        }
    )
