"""The result tables, a declaration each. A job's tables are checked against these, and the data
package, the manual's list and the workbook's notes are made from them."""

from corridor.catalogue.tables import counties, decisions, evidence, fits, forecasts, money, plans
from corridor.catalogue.tables.declaration import (
    TABLES,
    Column,
    Table,
    add_table,
    columns_of,
    table_at,
)

__all__ = ["TABLES", "Column", "Table", "add_table", "columns_of", "table_at"]

for _module in (evidence, fits, forecasts, money, decisions, counties, plans):
    for _table in _module.DECLARED:
        add_table(_table)
