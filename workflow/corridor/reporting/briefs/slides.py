"""slides.pptx. Its text, tables and charts are PowerPoint's own, so they can all be edited."""

import re
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import pptx
from pptx.chart.data import CategoryChartData
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_TICK_LABEL_POSITION
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import PP_ALIGN
from pptx.exc import PythonPptxError
from pptx.util import Cm, Emu, Pt

from corridor.base.errors import InputError
from corridor.base.files import replacing
from corridor.reporting.briefs.content import BULLET, Bars, Slide, Table
from corridor.reporting.briefs.word_file import NOT_XML

_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_BODIES = (PP_PLACEHOLDER.OBJECT, PP_PLACEHOLDER.BODY, PP_PLACEHOLDER.SUBTITLE)
# The first three colours of the theme that ships with python-pptx, and ours in their place.
_COLOURS = {b"4F81BD": b"123F66", b"C0504D": b"E0A458", b"9BBB59": b"9DBFDD"}
_STACKED = (MSO_THEME_COLOR.ACCENT_3, MSO_THEME_COLOR.ACCENT_1, MSO_THEME_COLOR.ACCENT_2)
# As shares of the body's height.
_FIGURES_HEIGHT, _POINTS_HEIGHT = 0.3, 0.2
Box = list[int]


def write_slides(slides: list[Slide], template: Path | None, dated: str, path: Path) -> None:
    deck = _emptied(template) if template else _own_template()
    about = deck.core_properties
    about.title, about.author, about.comments = _safe(slides[0].title)[:255], "corridor", ""
    about.last_modified_by, about.created = (
        "corridor",
        datetime.fromisoformat(dated).replace(tzinfo=None),
    )
    about.modified = about.created
    for number, content in enumerate(slides):
        slide = deck.slides.add_slide(_layout(deck, template, is_cover=number == 0))
        slide.shapes.title.text = _safe(content.title)
        _fill(slide, content)
        slide.notes_slide.notes_text_frame.text = _safe(content.notes)
    with replacing(path) as temporary:
        deck.save(str(temporary))


def _own_template() -> Any:
    """The library's, made wide, in our colours, and with titles that can hold a sentence."""
    deck: Any = pptx.Presentation()
    wider, deck.slide_width = 4 / 3, Emu(deck.slide_width * 4 // 3)
    for holder in (deck.slide_master, *deck.slide_layouts):
        for place in holder._element.xpath(".//p:sp//a:xfrm"):
            place.off.x, place.ext.cx = round(place.off.x * wider), round(place.ext.cx * wider)
    styles = deck.slide_master._element
    (title,) = styles.xpath("//p:titleStyle/a:lvl1pPr")
    title.set("algn", "l")
    styles.xpath("//p:titleStyle//a:defRPr")[0].attrib.update({"sz": "2800", "b": "1"})
    styles.xpath("//p:titleStyle//a:schemeClr")[0].set("val", "accent1")
    for level, size in zip(styles.xpath("//p:bodyStyle//a:defRPr"), ("2000", "1800"), strict=False):
        level.set("sz", size)
    theme = next(
        own.target_part
        for own in deck.slide_master.part.rels.values()
        if own.reltype.endswith("theme")
    )
    theme._blob = re.sub(b"|".join(_COLOURS), lambda found: _COLOURS[found[0]], theme.blob)
    return deck


def _emptied(template: Path) -> Any:
    try:
        deck: Any = pptx.Presentation(str(template))
    except (PythonPptxError, BadZipFile, ValueError, KeyError, SyntaxError) as error:
        raise InputError(
            f"{template}: this is not a presentation. Save it again as .pptx, or remove it."
        ) from error
    listed = deck.slides._sldIdLst
    for entry in list(listed):
        deck.part.drop_rel(entry.rId)
        listed.remove(entry)
    return deck


def _layout(deck: Any, template: Path | None, *, is_cover: bool) -> Any:
    """The first with a title and one body; for the cover, the first whose body is a subtitle."""
    found = []
    for layout in deck.slide_layouts:
        kinds = [own.placeholder_format.type for own in layout.placeholders]
        if any(kind in _TITLES for kind in kinds) and sum(kind in _BODIES for kind in kinds) == 1:
            found.append(((PP_PLACEHOLDER.SUBTITLE in kinds) != is_cover, layout))
    if not found:
        raise InputError(
            f"{template}: none of its layouts has a title and one body. Add one, as 'Title and "
            "Content' is."
        )
    return min(found, key=lambda pair: pair[0])[1]


def _fill(slide: Any, content: Slide) -> None:
    body = next(own for own in slide.placeholders if own.placeholder_format.type in _BODIES)
    left, top, width, height = body.left, body.top, body.width, body.height
    bottom = top + height
    if content.key_figures:
        each = width // len(content.key_figures)
        for at, figure in enumerate(content.key_figures):
            _key_figure(
                slide, figure, [left + at * each, top, each, round(_FIGURES_HEIGHT * height)]
            )
        top += round(_FIGURES_HEIGHT * height)
    if content.exhibit:
        end = bottom - round(_POINTS_HEIGHT * height) if content.points else bottom
        box = [left, top, width, end - top]
        if isinstance(content.exhibit, Table):
            end = top + _table(slide, content.exhibit, box) + Cm(0.8)
        elif content.exhibit.bars:
            _chart(slide, content.exhibit.bars, content.exhibit.alt, box)
        top = end
    if not content.points:
        body._element.getparent().remove(body._element)
        return
    if top != body.top:
        body.left, body.top, body.width, body.height = left, top, width, bottom - top
    _points(body.text_frame, content.points)


def _points(frame: Any, points: list[tuple[str, str]]) -> None:
    for at, (lead, text) in enumerate(points):
        first, *items = _safe(text).split(BULLET)
        paragraph = frame.add_paragraph() if at else frame.paragraphs[0]
        if lead:
            run = paragraph.add_run()
            run.text, run.font.bold = f"{_safe(lead)} ", True
        paragraph.add_run().text = first
        for item in items:
            paragraph = frame.add_paragraph()
            paragraph.text, paragraph.level = item, 1


def _key_figure(slide: Any, figure: tuple[str, str], box: Box) -> None:
    frame = slide.shapes.add_textbox(*box).text_frame
    frame.word_wrap, frame.text = True, _safe(figure[0])
    number, words = frame.paragraphs[0].runs[0].font, frame.add_paragraph()
    number.size, number.bold, number.color.theme_color = Pt(32), True, MSO_THEME_COLOR.ACCENT_1
    words.text = _safe(figure[1])
    words.font.size = Pt(16)


def _table(slide: Any, part: Table, box: Box) -> int:
    """Returns its height."""
    rows, (left, top, width, height) = [part.headings, *part.rows], box
    table = slide.shapes.add_table(
        len(rows), len(part.headings), left, top, width, min(height, Cm(1.3) * len(rows))
    ).table
    lengths = [
        max(12, *(min(60, len(row[at])) for row in part.rows)) for at in range(len(part.headings))
    ]
    for column, length in zip(table.columns, lengths, strict=True):
        column.width = width * length // sum(lengths)
    for down, texts in enumerate(rows):
        for across, text in enumerate(texts):
            frame = table.cell(down, across).text_frame
            frame.text = _safe(text).replace("\n", " ")
            frame.paragraphs[0].font.size = Pt(18 if len(rows) < 8 else 14)
            frame.paragraphs[0].alignment = (
                PP_ALIGN.RIGHT if across > part.wide_column else PP_ALIGN.LEFT
            )
    return sum(row.height for row in table.rows)


def _chart(slide: Any, bars: Bars, alt: str, box: Box) -> None:
    figures: Any = CategoryChartData(number_format="#,##0")
    # The chart's own workbook would take a label that starts with = for a formula.
    figures.categories = [_as_text(label) for label in bars.labels]
    for name, values in bars.series.items():
        figures.add_series(_as_text(name), values)
    kind = XL_CHART_TYPE.COLUMN_STACKED if bars.is_upright else XL_CHART_TYPE.BAR_CLUSTERED
    frame = slide.shapes.add_chart(kind, *box, figures)
    frame._element.xpath(".//p:cNvPr")[0].set("descr", _safe(alt))
    chart = frame.chart
    chart.font.size, chart.chart_title.text_frame.text = Pt(14), _safe(bars.axis)
    chart.chart_title.text_frame.paragraphs[0].runs[0].font.size = Pt(14)
    chart.has_legend, chart.plots[0].gap_width, chart.plots[0].vary_by_categories = (
        len(bars.series) > 1,
        50,
        False,
    )
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.RIGHT, False
    chart.value_axis.has_major_gridlines = False
    chart.value_axis.tick_labels.number_format = "#,##0"
    chart.category_axis.reverse_order = not bars.is_upright
    chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    for series, colour in zip(
        chart.plots[0].series, _STACKED if chart.has_legend else _STACKED[1:], strict=False
    ):
        series.invert_if_negative = False
        series.format.fill.solid()
        series.format.fill.fore_color.theme_color = colour


def _as_text(label: str) -> str:
    return re.sub(r"^(?=[={])", " ", _safe(label))


def _safe(text: str) -> str:
    return NOT_XML.sub(" ", text)
