"""The what-if page's sliders, in an official's words."""

from typing import NamedTuple


class Slider(NamedTuple):
    control: str
    label: str
    most: float
    step: float
    # Where it rests: a number, or the input that holds it.
    usual: float | str
    # The inputs that hold the dollars which it scales.
    payers: tuple[str, ...] = ()


def _scale(control: str, label: str, most: float = 3) -> Slider:
    return Slider(control, label, most, 0.05, 1)


def _budget(control: str, label: str, *payers: str) -> Slider:
    return Slider(control, label, 2, 0.05, 1, payers)


def _share(control: str, label: str, most: float = 1, step: float = 0.05) -> Slider:
    return Slider(control, label, most, step, 0)


_PAYERS = ("government", "private", "united_states", "other_donors")
GROUPS = {
    "Funding, by payer": [
        _share("donor_cut", "Donors' money withdrawn"),
        _share("government_replaces", "Share of donors' cuts that the government makes up"),
        _budget("spending_scale", "All HIV spending", *_PAYERS),
        _budget("government_scale", "The government's spending", "government"),
        _budget("private_scale", "Private spending", "private"),
        _budget("us_scale", "The United States' spending", "united_states"),
        _budget("other_donor_scale", "Other donors' spending", "other_donors"),
    ],
    "Testing and treatment": [
        _scale("testing_scale", "Pace of diagnosis"),
        _scale("retention_scale", "Support to stay on treatment"),
        _scale("pmtct_scale", "Testing and treatment in pregnancy"),
    ],
    "Circumcision": [
        _scale("circumcision_scale", "Pace of the circumcision programme", 4),
    ],
    "PrEP, for those without HIV": [
        Slider("oral_coverage", "Sex workers on oral PrEP", 1, 0.01, "oral_prep_use"),
        _share("lenacapavir_coverage", "Sex workers on lenacapavir"),
        _share("cabotegravir_coverage", "Sex workers on cabotegravir"),
        _share("ring_coverage", "Sex workers using the ring"),
        _share("young_women_oral_coverage", "Women aged 15-24 on oral PrEP", 0.2, 0.01),
        _share("young_women_lenacapavir_coverage", "Women aged 15-24 on lenacapavir", 0.2, 0.01),
        _share("prep_targeting", "How strictly new PrEP is aimed at those most at risk"),
    ],
    "The border": [
        Slider("clearance_days", "Time for a truck to clear", 14, 0.25, "clearance_days"),
    ],
}
