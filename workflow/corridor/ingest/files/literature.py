"""data/literature.csv: figures that inform priors and cross-checks, and are not fitted."""

import io
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from corridor.base.errors import InputError
from corridor.base.files import read_user_text
from corridor.config.schema import DataSettings
from corridor.ingest.files.folder import LITERATURE, DataFile, literature_files
from corridor.upgrading.copied_tables import row_mark

KEY = ["topic", "indicator", "population", "area", "year"]
_NUMBERS = ["value", "lower", "upper"]


def read_literature(folder: Path) -> pd.DataFrame:
    path = folder / LITERATURE
    return literature_table([DataFile(path.as_posix(), path)] if path.exists() else [])


def literature_table(files: Sequence[DataFile]) -> pd.DataFrame:
    tables: list[pd.DataFrame] = []
    for file in files:
        text = io.StringIO(read_user_text(file.path))
        try:
            table = pd.read_csv(text, dtype=str).astype(dict.fromkeys(_NUMBERS, float))
            if file.overruled:
                table = table[~marks(table).isin({*file.overruled, *marks(tables[0])})]
            tables.append(table.assign(source=table["citation"]))
        except (ValueError, KeyError) as error:
            raise InputError(
                f"{files[0].name}: {error}. It must be comma-separated, with the columns that it "
                "shipped with, and plain numbers under value, lower and upper."
            ) from error
    if not tables:
        return pd.DataFrame(columns=[*_NUMBERS, "source"])
    return pd.concat(tables, ignore_index=True)


def literature_figures(settings: DataSettings) -> str:
    """As text that stays the same when the file is saved again."""
    return literature_table(literature_files(settings)).to_csv()


def marks(table: pd.DataFrame) -> pd.Series:
    return pd.Series([row_mark(*key) for key in table[KEY].fillna("").to_numpy()], table.index)
