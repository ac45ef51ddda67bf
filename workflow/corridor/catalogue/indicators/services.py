"""Indicators of testing, treatment and prevention."""

from itertools import product

from corridor.catalogue.indicators.declaration import Counting, Indicator, Role
from corridor.catalogue.indicators.roles import (
    SURVEY_AGES,
    of_adults,
    of_children,
    of_everyone,
    of_key_populations,
    of_mothers,
)
from corridor.catalogue.observations import ADULT_AGES, PEOPLE, PROPORTION, TESTS
from corridor.catalogue.uses import Use

_WITH_HIV = "those with HIV"
_FITTED_STEP = (of_adults(Use.TARGET, "15+", "15-64"), of_everyone(Use.TARGET))
_FITTED_COUNT = (of_adults(Use.TARGET, "15+"), of_everyone(Use.TARGET))


def _every(*parts: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(" ".join(filter(None, words)) for words in product(*parts))


# The steps of the cascade, as surveys' reports word them.
_AWARE = (
    *_every(
        ("aware of", "awareness of", "knowledge of", "know", "knows", "knew"),
        ("", "their"),
        ("", "hiv", "hiv-positive"),
        ("status",),
    ),
    *("diagnosed", "aware"),
)
_TREATED = (
    "on art",
    "on treatment",
    "on antiretroviral therapy",
    "receiving art",
    "art use",
    "art coverage",
    "treatment coverage",
)
_SUPPRESSED = (
    "viral load suppression",
    "viral suppression",
    "virally suppressed",
    "suppressed",
    "vls",
)
_AMONG = ("among", "among those", "of those")
_ALL_WITH_HIV = _every(("among", "among all"), ("plhiv", "people living with hiv"))

_CASCADE = (
    Indicator(
        "art_coverage",
        PROPORTION,
        "Treatment coverage",
        roles=(*_FITTED_STEP, of_children(Use.TARGET), of_key_populations(Use.TARGET)),
        names=(
            "treatment coverage",
            "antiretroviral therapy coverage",
            *_every(_TREATED, _ALL_WITH_HIV),
        ),
        phrases=("art coverage", "living art coverage", "receiving art coverage"),
        share_of=_WITH_HIV,
        is_coverage=True,
    ),
    Indicator(
        "know_status",
        PROPORTION,
        "Know their status",
        roles=(*_FITTED_STEP, of_key_populations(Use.CHECK)),
        names=(
            *(*_AWARE, "hiv status awareness", "first 95", "1st 95", "first 90"),
            *_every(("aware of hiv status", "diagnosed"), _ALL_WITH_HIV),
            "know_status_arv_adjusted",
        ),
        phrases=("living know status",),
        share_of=_WITH_HIV,
        is_coverage=True,
    ),
    # It is the ratio of the two above, so it is fitted only where a survey gives it in their place.
    Indicator(
        "on_art_among_diagnosed",
        PROPORTION,
        "On treatment, of those who know",
        roles=(
            of_adults(Use.CHECK, "15+", "15-64"),
            of_everyone(Use.CHECK),
            of_key_populations(Use.CHECK),
        ),
        names=_every(
            _TREATED,
            _AMONG,
            (
                "aware",
                "diagnosed",
                "aware of status",
                "aware of hiv status",
                "aware of their status",
                "aware of their hiv status",
                "who know their status",
                "who know their hiv status",
            ),
        ),
        share_of="those diagnosed",
    ),
    Indicator(
        "suppressed_among_on_art",
        PROPORTION,
        "Suppressed, of those on treatment",
        roles=(*_FITTED_STEP, of_key_populations(Use.CHECK)),
        names=_every(_SUPPRESSED, _AMONG, (*_TREATED[:4], "treated")),
        share_of="those on treatment",
        is_coverage=True,
    ),
    Indicator(
        "suppressed_among_plhiv",
        PROPORTION,
        "Suppressed, of all with HIV",
        roles=(of_key_populations(Use.TARGET),),
        names=(*_every(_SUPPRESSED, _ALL_WITH_HIV), *_every(("population",), _SUPPRESSED)),
        phrases=("living suppressed viral loads",),
        share_of=_WITH_HIV,
        is_coverage=True,
    ),
    Indicator(
        "pmtct_coverage",
        PROPORTION,
        "Treated in pregnancy",
        roles=(of_mothers(Use.TARGET),),
        phrases=("coverage receive arv pmtct",),
        share_of=_WITH_HIV,
        is_coverage=True,
    ),
    Indicator(
        "pmtct_need",
        PEOPLE,
        "Births to women with HIV",
        Counting.FLOW,
        (of_mothers(Use.TARGET),),
        phrases=("needing arv pmtct",),
    ),
)
_CLINICS = (
    Indicator(
        "on_art",
        PEOPLE,
        "People on treatment",
        Counting.STOCK,
        (*_FITTED_COUNT, of_children(Use.TARGET)),
        names=(
            *("people on art", "on treatment", "people on treatment", "current on art"),
            *("currently on art", "tx_curr"),
        ),
        phrases=("art", "receiving art", "living art", "living receiving art"),
        is_clinic_count=True,
    ),
    Indicator(
        "positive_tests",
        TESTS,
        "Positive tests",
        Counting.FLOW,
        _FITTED_COUNT,
        names=("positive hiv tests", "hiv positive tests"),
        is_clinic_count=True,
    ),
    Indicator(
        "tests",
        TESTS,
        "HIV tests",
        Counting.FLOW,
        _FITTED_COUNT,
        names=("hiv tests", "hiv testing", "tests done", "hiv tests done"),
        is_clinic_count=True,
    ),
    Indicator(
        "art_starts",
        PEOPLE,
        "Starts of treatment",
        Counting.FLOW,
        _FITTED_COUNT,
        is_clinic_count=True,
    ),
    Indicator(
        "suppressed_among_tested", PROPORTION, "Suppressed, of viral loads", share_of="tests"
    ),
    Indicator(
        "new_diagnoses",
        PEOPLE,
        "New diagnoses",
        Counting.FLOW,
        (Role(Use.CHECK, ("adults",), ("15+",)),),
    ),
    Indicator("positives_found", PEOPLE, "People who tested positive", Counting.FLOW),
    Indicator("pepfar_on_art", PEOPLE, "On treatment at PEPFAR's clinics", Counting.STOCK),
    Indicator("positive_retests", TESTS, "Positive tests of those who know", Counting.FLOW),
    Indicator("negative_first_tests", TESTS, "Negative first tests", Counting.FLOW),
    Indicator("negative_repeat_tests", TESTS, "Negative repeat tests", Counting.FLOW),
    Indicator(
        "clinics_disrupted", PROPORTION, "Clinics disrupted", share_of="clinics", is_result=True
    ),
    Indicator("mothers_treated", PEOPLE, "Mothers treated", Counting.FLOW, is_result=True),
    Indicator("test_positivity", PROPORTION, "Tests that are positive", share_of="tests"),
)
_PREVENTION = (
    Indicator(
        "circumcised",
        PROPORTION,
        "Circumcised",
        roles=(Role(Use.TARGET, ("men",), SURVEY_AGES),),
        names=("circumcision prevalence", "male circumcision prevalence", "men circumcised"),
        phrases=("circumcised", "circumcision prevalence"),
    ),
    # It counts boys, whom the model does not follow.
    Indicator(
        "circumcisions",
        PEOPLE,
        "Circumcisions",
        Counting.FLOW,
        (Role(Use.CHECK, ("men",), (*ADULT_AGES, "25-49")),),
        names=("circumcisions performed", "male circumcisions", "vmmcs performed"),
        phrases=("circumcisions performed", "voluntary medical circumcisions performed"),
    ),
    Indicator("oral_prep_use", PROPORTION, "Use of oral PrEP"),
    # It counts groups that the model gives no PrEP today.
    Indicator(
        "prep_users",
        PEOPLE,
        "People on PrEP",
        Counting.STOCK,
        (of_everyone(Use.CHECK),),
        names=("current on prep", "currently on prep", "on prep"),
    ),
    Indicator("prep_starts", PEOPLE, "Starts of PrEP", Counting.FLOW),
    Indicator("lenacapavir_sites", "facilities", "Facilities that offer lenacapavir"),
)
DECLARED = (*_CASCADE, *_CLINICS, *_PREVENTION)
