"""plans.html: every plan and option, side by side."""

from collections.abc import Mapping
from pathlib import Path

from corridor.plans.plan import Plan
from corridor.reporting.pages import write_page
from corridor.reporting.plans.layout import PlanLayout


def write_plans_page(plans: Mapping[str, Plan], years_shown: int, about: str, path: Path) -> None:
    layouts = {name: PlanLayout(plan, years_shown) for name, plan in plans.items()}
    write_page(path, "plans.html", plans=layouts, about=about)
