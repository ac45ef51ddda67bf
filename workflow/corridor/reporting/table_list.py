"""The list of result tables, as Markdown for the manual."""

from corridor.catalogue.tables import TABLES


def table_list() -> str:
    rows = [
        f"| `{path.replace('{model}', 'MODEL')}` | {table.holds} | {', '.join(table.key.split())} |"
        for path, table in TABLES.items()
    ]
    return "\n".join(["| Table | Holds | One row for each |", "|---|---|---|", *rows])
