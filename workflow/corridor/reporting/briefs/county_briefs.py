"""Two pages for each county: its targets, and what to do with a sum of its own."""

import tempfile
from pathlib import Path

from corridor.base.progress import Progress
from corridor.reporting.briefs.chart import draw_bars
from corridor.reporting.briefs.content import Brief
from corridor.reporting.briefs.national import wording_for, write_both
from corridor.reporting.results import RunResults


class CountyBriefs:
    def __init__(self, findings: RunResults) -> None:
        self._wording = wording_for(findings)

    def brief(self, county: str) -> Brief:
        return self._wording.brief("county", "chart.png", county=county)


def write_county_briefs(findings: RunResults, folder: Path) -> None:
    writer, counties = CountyBriefs(findings), findings.counties_with_briefs
    progress = Progress("County briefs", len(counties))
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for county in counties:
            brief = writer.brief(county)
            if brief.chart:
                draw_bars(brief.chart.bars, Path(scratch, brief.chart.path), [".png"])
            write_both(brief, Path(scratch), folder, county)
            progress.advance()
