"""For whom, where and at what price each PrEP product pays."""

from corridor._released.findings import Findings
from corridor._released.sentences import places
from corridor._released.sentences.wording import listed, raised
from corridor.reporting.briefs.content import Table
from corridor.reporting.plain_figures import POPULATIONS, PRODUCTS, money


def price_table(findings: Findings) -> Table:
    table = findings.table("thresholds_by_group").query("is_todays_price")
    paid = table.drop_duplicates("product").set_index("product")["price_usd"]
    rows = []
    for users, own in table.groupby("users", sort=False):
        cells = {
            row.product: (
                f"{_price(row.break_even_price)}\n{_price(row.break_even_price_if_aimed)} if aimed"
            )
            for row in own.itertuples()
        }
        rows.append(
            [raised(POPULATIONS[users]), *(cells.get(product, "") for product in paid.index)]
        )
    rows.append(["Today's price", *(money(price, "") for price in paid)])
    caption = (
        "The most that a year's product can cost and still be good value, in USD, for the "
        "next users: "
        "of average risk, or if aimed at those most at risk. \u201cNone\u201d means not even "
        "if it were free."
    )
    return Table(caption, ["For whom", *(PRODUCTS[product] for product in paid.index)], rows)


def _price(usd: float) -> str:
    return money(usd, "") if usd > 0 else "none"


def first_phase(findings: Findings) -> str:
    """The Ministry's first counties for lenacapavir, beside our ranking for sex workers."""
    sites = findings.observations.query("indicator == 'lenacapavir_sites'")
    chosen = set(sites["area"].str.removesuffix(" county"))
    ranked = [row["county"] for row in places.best_buys(findings, "programme", "lenacapavir")]
    if not chosen or not ranked:
        return ""
    own = [f"{county} ({rank})" for rank, county in enumerate(ranked, 1) if county in chosen]
    missed = [county for county in ranked[: len(chosen)] if county not in chosen]
    text = (
        f"Lenacapavir's first phase has {len(chosen)} counties. By value for sex workers, we "
        f"rank them {listed(own)}."
    )
    return text + f" Our first {len(chosen)} would include {listed(missed)}." * bool(missed)
