"""The costed programmes, a declaration each. The model, the ledger, the counties, the what-if page
and the briefs take what they need from it."""

from corridor.models.combined.programmes import (
    circumcision,
    harm_reduction,
    outreach,
    peer_support,
    pregnancy,
    prep,
    retention,
    suppression,
    testing,
)
from corridor.models.combined.programmes.declaration import (
    PROGRAMMES,
    Context,
    CountyWeights,
    Effects,
    Programme,
    Slider,
    add_programme,
    declare_programmes,
)

__all__ = [
    "PROGRAMMES",
    "Context",
    "CountyWeights",
    "Effects",
    "Programme",
    "Slider",
    "add_programme",
    "declare_programmes",
]

# In the ledger's order.
for _module in (
    retention,
    suppression,
    testing,
    pregnancy,
    circumcision,
    prep,
    outreach,
    peer_support,
    harm_reduction,
):
    add_programme(_module.PROGRAMME)
SHIPPED_PROGRAMMES = dict(PROGRAMMES)
