"""One module a layout. Each finds its header by text, and restates rows in our own columns."""

from corridor.ingest.files.grid import Grid
from corridor.ingest.layouts import (
    aidsinfo,
    dhs,
    factsheet,
    gam,
    khis,
    naomi,
    our_world_in_data,
    own,
    pepfar,
    un_population,
    unaids,
    who,
    world_bank,
)
from corridor.ingest.layouts.reading import Reading

_READERS = (
    gam.read,
    khis.read,
    naomi.read,
    pepfar.read,
    who.read,
    who.read_portal,
    our_world_in_data.read,
    world_bank.read,
    dhs.read_api,
    dhs.read_statcompiler,
    factsheet.read,
    un_population.read,
    aidsinfo.read_by_indicator,
    own.read,
    aidsinfo.read,
    unaids.read,
)


def recognise(grid: Grid) -> Reading | None:
    readers = [own.read] if grid.is_mapped else _READERS
    return next((found for read in readers if (found := read(grid)) is not None), None)
