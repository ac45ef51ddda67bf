"""What declares a result table, and the check that a file is as declared."""

from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Literal, NamedTuple

from corridor.base.errors import CorridorError

# By path. It grows as tables are added, so import it and do not copy it.
TABLES: dict[str, "Table"] = {}
# In place of a unit, where it differs from row to row.
BY_ROW = "given by the row"
_DTYPES = {"string": "category", "integer": "Int64", "number": "float64", "boolean": "boolean"}


class Column(NamedTuple):
    name: str
    # As Frictionless's Table Schema names them.
    type: Literal["string", "integer", "number", "boolean"]
    unit: str = ""


def text(names: str) -> list[Column]:
    return [Column(name, "string") for name in names.split()]


def flags(names: str) -> list[Column]:
    return [Column(name, "boolean") for name in names.split()]


def whole(names: str, unit: str) -> list[Column]:
    return [Column(name, "integer", unit) for name in names.split()]


def years(names: str = "year") -> list[Column]:
    return whole(names, "year")


def numbers(names: str, unit: str) -> list[Column]:
    return [Column(name, "number", unit) for name in names.split()]


def shares(names: str) -> list[Column]:
    return numbers(names, "proportion")


def interval(unit: str = BY_ROW, of: str = "") -> list[Column]:
    """The median and the central 95%, as in `median` or `icer_median`."""
    ends = ("median", "lower", "upper")
    return [Column(f"{of}_{end}" if of else end, "number", unit) for end in ends]


def interval_and_mean(unit: str, of: str) -> list[Column]:
    return [*interval(unit, of), *numbers(f"{of}_mean", unit)]


@dataclass(frozen=True)
class Table:
    # Under results/. {model} stands for any model's folder.
    path: str
    # One or two sentences, for the manual, the data package and the workbook's notes.
    holds: str
    columns: list[Column]
    # No two rows agree in all of these columns. They are separated by spaces.
    key: str = ""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def check(self, path: Path) -> None:
        if problem := self._problem(path):
            raise CorridorError(
                f"{path} is not as it is declared: {problem}. Mend the job that writes it, or the "
                "table's declaration."
            )

    def _problem(self, path: Path) -> str:
        import pandas as pd

        kinds = {column.name: _DTYPES[column.type] for column in self.columns}
        try:
            rows = pd.read_csv(path, dtype=kinds, keep_default_na=False, na_values=[""])
        except (ValueError, TypeError) as error:
            return f"a cell is not of its column's type ({error})"
        if missing := [name for name in self.names if name not in rows]:
            return f"it lacks {', '.join(missing)}"
        if extra := [name for name in rows if name not in self.names]:
            return f"it also has {', '.join(extra)}"
        key = self.key.split()
        if key and (is_repeat := rows.duplicated(key)).any():
            return f"two rows have {rows.loc[is_repeat, key].iloc[0].to_dict()}"
        return ""


def add_table(table: Table) -> Table:
    if table.path in TABLES or not table.path.endswith(".csv"):
        raise ValueError(f"'{table.path}' is taken, or is no CSV file. Give the table another path")
    if unknown := [name for name in table.key.split() if name not in table.names]:
        raise ValueError(f"the key of '{table.path}' has '{unknown[0]}', which is not a column")
    TABLES[table.path] = table
    return table


def table_at(path: PurePath) -> Table | None:
    """`path` is under results/, or under a release."""
    in_any_model = "/".join(["{model}", *path.parts[1:]])
    return TABLES.get(path.as_posix()) or TABLES.get(in_any_model)


def columns_of(name: str) -> list[str]:
    """Of a table in a model's folder, such as 'drivers'."""
    return TABLES[f"{{model}}/{name}.csv"].names
