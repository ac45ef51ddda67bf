"""One module a layout. Each finds its header by text, and restates rows in our own columns."""

from corridor.ingest.grid import Grid
from corridor.ingest.layouts import (
    aidsinfo,
    dhs,
    factsheet,
    gam,
    khis,
    own,
    un_population,
    unaids,
    who,
    world_bank,
)
from corridor.ingest.layouts.reading import Reading

_READERS = (
    gam.read,
    khis.read,
    who.read,
    world_bank.read,
    dhs.read_api,
    dhs.read_statcompiler,
    factsheet.read,
    un_population.read,
    own.read,
    aidsinfo.read,
    unaids.read,
)


def recognise(grid: Grid) -> Reading | None:
    return next((found for read in _READERS if (found := read(grid)) is not None), None)
