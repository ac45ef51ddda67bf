"""A brief as content, which the PDF and the Word file both render."""

from dataclasses import dataclass, field

# Before each item of a list within a paragraph.
BULLET = "\n\u2022 "


@dataclass(frozen=True)
class Table:
    """A cell's second line is its range."""

    caption: str
    headings: list[str]
    rows: list[list[str]]
    # Columns up to this one hold words, and it takes the spare width.
    wide_column: int = 0


@dataclass(frozen=True)
class Bars:
    """A chart's figures. Upright bars are stacked by year; level ones have one series."""

    is_upright: bool
    axis: str
    labels: list[str]
    # By series, a value for each label.
    series: dict[str, list[float]]
    # What is written at the end of each bar.
    texts: list[str]


@dataclass(frozen=True)
class Picture:
    # A PNG, under results/.
    path: str
    caption: str
    alt: str
    width_cm: float = 17
    # If it is drawn from figures that the wording gives.
    bars: Bars | None = None


@dataclass(frozen=True)
class Section:
    heading: str
    parts: list[str | Table | Picture]


@dataclass(frozen=True)
class Brief:
    topic: str
    headline: str
    # Page 1: each has its lead words, then its sentences.
    messages: list[tuple[str, str]]
    chart: Picture | None = None
    sections: list[Section] = field(default_factory=list)
    method: str = ""
    warning: str = ""
    footer: str = ""
    # When the run started, in ISO 8601.
    dated: str = ""
    # Under the headline: each number, and what it is.
    key_figures: list[tuple[str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Slide:
    title: str
    key_figures: list[tuple[str, str]]
    points: list[tuple[str, str]]
    # A table or a chart.
    exhibit: Table | Picture | None
    notes: str
