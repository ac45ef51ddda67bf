"""What the counties' tests share."""

from corridor.config.schema import Scenario

LAKE = ["Siaya", "Kisumu", "Homa Bay", "Migori"]


def scenario(controls, counties=None):
    return Scenario(start_year=2027, ramp_years=1, set=controls, counties=counties)
