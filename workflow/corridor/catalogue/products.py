"""The PrEP products. Their controls, parameters, unit costs and labels follow."""

from typing import NamedTuple


class Product(NamedTuple):
    name: str
    # Within a sentence.
    label: str
    # The parameter for its effective use.
    adherence: str
    # The unit in which it is ordered.
    bought_as: str
    is_for_women_only: bool = False
    # People stop and start it again, and each start has a cost.
    is_injected: bool = False
    has_starter_pack: bool = False
    # The parameter for its efficacy in men, where a trial has measured that apart.
    efficacy_in_men: str | None = None

    @property
    def title(self) -> str:
        return self.label[0].upper() + self.label[1:]


_DECLARED = (
    Product("oral", "oral PrEP", "oral_adherence", "bottles"),
    Product("cabotegravir", "cabotegravir", "injection_adherence", "doses", is_injected=True),
    Product(
        "lenacapavir",
        "lenacapavir",
        "injection_adherence",
        "doses",
        is_injected=True,
        has_starter_pack=True,
        efficacy_in_men="lenacapavir_efficacy_in_men",
    ),
    Product("ring", "the vaginal ring", "ring_adherence", "rings", is_for_women_only=True),
)
PRODUCT_BY_NAME = {product.name: product for product in _DECLARED}
PRODUCTS = tuple(PRODUCT_BY_NAME)
