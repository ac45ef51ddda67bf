"""The workbook that an analyst fills in for a new survey."""

from datetime import datetime
from pathlib import Path

import xlsxwriter

from corridor.catalogue.indicators import UNITS
from corridor.catalogue.observations import COLUMNS, REQUIRED_COLUMNS
from corridor.populations.declaration import PAID_SEX_ON_CORRIDOR, POPULATIONS

_ROWS = 500
_CHOICES = {
    "indicator": ["prevalence", "incidence", "art_coverage", "circumcised", "condom_use"],
    "population": [name for name in POPULATIONS if name != PAID_SEX_ON_CORRIDOR],
    "unit": ["percent", "proportion", "per 100", "per 1000", "people", "USD"],
}
_HELP = {
    "indicator": f"What was measured: {', '.join(UNITS)}.",
    "population": "Who was measured. Give women and men a row each where you can.",
    "age": "The age range, such as 15-49. It may be empty for a key population.",
    "area": "Kenya for a national figure; otherwise the town or the site.",
    "year": "The year of the fieldwork, or its span, such as 2008-09.",
    "value": "The figure, in the row's unit.",
    "lower": "The lower end of its 95% interval.",
    "upper": "The upper end of its 95% interval.",
    "n": "The number of people tested; for incidence, the person-years.",
    "unit": "Needed for a share or a rate: percent, proportion, per 100 or per 1000.",
    "source": "The survey's name, the same in every row from one sample.",
    "release": "When it was published, such as 2026 or 2026-07. A later one replaces an earlier.",
    "note": "Anything that a reviewer should know.",
}


def write_template(path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        # A fixed date, so that the file changes only when its content does.
        book.set_properties({"title": "A new survey for corridor", "created": datetime(2026, 1, 1)})
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        sheet, guide = book.add_worksheet("Figures"), book.add_worksheet("How to fill in")
        sheet.write_row(0, 0, COLUMNS, bold)
        sheet.freeze_panes(1, 0)
        guide.write(0, 0, "Give one figure a row. Then save this file in data/incoming/.", bold)
        guide.set_column(0, 0, 14)
        for index, name in enumerate(COLUMNS):
            # As text, or Excel turns 2008-09 into a date.
            is_text = name in ("age", "year", "release")
            sheet.set_column(
                index, index, 24 if name == "source" else 15, text if is_text else None
            )
            rule = {"validate": "list", "source": _CHOICES[name]} if name in _CHOICES else {}
            hint = {"validate": "any", "input_message": _HELP[name][:250], "show_error": False}
            sheet.data_validation(1, index, _ROWS, index, hint | rule)
            guide.write(index + 2, 0, name, bold)
            guide.write(
                index + 2, 1, ("Required. " if name in REQUIRED_COLUMNS else "") + _HELP[name]
            )
