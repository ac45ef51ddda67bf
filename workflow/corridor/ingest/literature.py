"""data/literature.csv: figures that inform priors and cross-checks, and are not fitted."""

import io
from pathlib import Path

import pandas as pd

from corridor.errors import InputError
from corridor.files import read_user_text
from corridor.ingest.folder import LITERATURE

_NUMBERS = ["value", "lower", "upper"]


def read_literature(folder: Path) -> pd.DataFrame:
    path = folder / LITERATURE
    if not path.exists():
        return pd.DataFrame(columns=[*_NUMBERS, "source"])
    text = io.StringIO(read_user_text(path))
    try:
        table = pd.read_csv(text, dtype=str).astype(dict.fromkeys(_NUMBERS, float))
        return table.assign(source=table["citation"])
    except (ValueError, KeyError) as error:
        raise InputError(
            f"{path}: {error}. It must be comma-separated, with the columns that it shipped with, "
            "and plain numbers under value, lower and upper."
        ) from error
