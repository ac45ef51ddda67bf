"""Words that the tables write, and that the briefs look for in them."""

HELPS, SAVES = "costs more and helps", "saves money and helps"
HARMS, UNCLEAR, NOT_PAID = "does harm", "effect unclear", "not paid by health"
# An estimate that is fewer standard errors than this from zero is taken as noise.
CLEAR_STANDARD_ERRORS = 2

# For something new, and for something that exists.
FUND, PILOT, NOT_NOW = "fund", "pilot", "not now"
KEEP, REVIEW = "keep", "review"
# In a split over counties, what goes to programmes that are never shown by county.
CENTRE, NATIONAL_PROGRAMMES = "Kept at the centre", "national_programmes"

# In fit.csv, the kinds of target that are another model's output.
ESTIMATES = ("estimate", "art_estimate")
# In backtest.csv, the test that has no hindsight.
OLDER_RELEASE = "older release"
# In information.csv, under `inputs`, these stand beside the studies.
ALL, FUTURE, ALL_WITH_FUTURE = "all", "future", "all_with_future"


def making_up(cut: str) -> str:
    """The decision whether to replace the money that this scenario takes away."""
    return f"making up {cut}"
