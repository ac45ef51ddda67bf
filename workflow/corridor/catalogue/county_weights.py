"""The ways in which the counties can share a national figure. counties/weights.py computes them."""

# Where people live. Each has a twin, NAME_at_risk, which is those people times their risk.
PEOPLE_WEIGHTS = (
    *("adults", "young_women", "adult_women", "uncircumcised", "births"),
    *("sex_workers", "road"),
)
OTHER_WEIGHTS = (
    *("with_hiv", "treated", "untreated", "infections", "infections_if_untreated", "tests"),
    *("unsuppressed", "infections_if_unsuppressed", "border", "waiting"),
)


def at_risk(people: str) -> str:
    return f"{people}_at_risk"
