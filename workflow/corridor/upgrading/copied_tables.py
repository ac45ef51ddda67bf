"""A project's own copy of a table that ships. Format 1 gave every project one of each."""

from corridor.upgrading import format1
from corridor.upgrading.format1 import row_mark

__all__ = ["is_unedited_copy", "row_mark", "rows_it_speaks_for"]


def is_unedited_copy(name: str, own: bytes) -> bool:
    return format1.is_unedited(f"data/{name}", own)


def rows_it_speaks_for(name: str, shipped: bytes) -> frozenset[str]:
    """The `row_mark` of each row that an edited copy began with. The other rows have shipped since.

    It is empty if no row has, so that the copy stands alone.
    """
    is_as_it_was = format1.is_unedited(f"data/{name}", shipped)
    return frozenset(() if is_as_it_was else format1.shipped_rows(f"data/{name}"))
