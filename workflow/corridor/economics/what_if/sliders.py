"""The what-if page's sliders: the payers', each programme's own, and the border's."""

from corridor.catalogue.payers import PAYER_BY_NAME, PAYERS
from corridor.models.combined.programmes import PROGRAMMES, Slider

_FUNDING = (
    Slider("donor_cut", "Donors' money withdrawn", 1, usual=0),
    Slider("government_replaces", "Share of donors' cuts that the government makes up", 1, usual=0),
    Slider("spending_scale", "All HIV spending", 2, payers=PAYERS),
    *(
        Slider(payer.scale_control, f"{payer.possessive} spending", 2, payers=(name,))
        for name, payer in PAYER_BY_NAME.items()
    ),
)
# Those that most people need. The rest are folded away.
FIRST = (
    "donor_cut",
    "government_replaces",
    "circumcision_scale",
    "lenacapavir_coverage",
    "clearance_days",
)
_BORDER = Slider("clearance_days", "Time for a truck to clear", 14, 0.25, "clearance_days")


def sliders_by_heading() -> dict[str, list[Slider]]:
    groups = {"Funding, by payer": list(_FUNDING)}
    for programme in PROGRAMMES.values():
        for heading, own in programme.sliders.items():
            groups.setdefault(heading, []).extend(own)
    return groups | {"The border": [_BORDER]}
