"""The schema of config/futures.yaml."""

from typing import Annotated

from pydantic import Field

from corridor.config.fields import Number, Section, Text

CENTRAL, ROBUST = "central", "robust"


class Future(Section):
    # A clause, as in "Incidence stops falling".
    label: Text
    reason: Text
    source: Text
    weight: Annotated[Number, Field(ge=0)] = 0
    # A factor on each of these parameters or unit costs.
    scale: dict[str, Annotated[Number, Field(ge=0)]] = {}
    # The share by which adults' incidence falls each year, in every draw. Below 0, it rises.
    incidence_fall: Annotated[Number, Field(ge=-0.03, le=0.3)] | None = None
    # The first key of `scale`, in an official's words.
    watch: Text | None = None
    # Or a population, whose incidence shows how far this future has come.
    watch_incidence: str | None = None


AS_FITTED = Future(
    label="Things go as fitted", reason="The calibrated model.", source="the posterior", weight=1
)
