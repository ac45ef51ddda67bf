"""A brief as a Word file. It uses Word's own styles, so a letterhead's can take their place."""

import copy
import io
import re
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from corridor.base.files import replacing
from corridor.reporting.briefs.content import Brief, Picture, Table

_INK, _GREY, _RED = (RGBColor.from_string(code) for code in ("123F66", "555555", "A31515"))
# Each style's size, colour, and space before and after, in points.
_STYLES = {
    "Normal": (10, None, 0, 5),
    "Title": (18, _INK, 0, 8),
    "Subtitle": (10, _GREY, 0, 2),
    "Heading 1": (12, _INK, 10, 3),
    "Caption": (8, _GREY, 3, 7),
    "Footer": (7, _GREY, 0, 0),
}
_TABLE_STYLE = "Light List Accent 1"
_TEXT_WIDTH_CM, _FIGURE_COLUMN_CM, _LEAD_CHART_CM = 17.4, 2.3, 7.5
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_word(brief: Brief, results: Path, path: Path) -> None:
    document = _blank(brief)
    _styled(document, f"Kenya HIV brief: {brief.topic}", "Subtitle")
    if brief.warning:
        run = document.add_paragraph().add_run(brief.warning)
        run.bold, run.font.color.rgb = True, _RED
    _styled(document, brief.headline, "Title")
    if brief.key_figures:
        _key_figures(document, brief.key_figures)
    for lead, rest in brief.messages:
        _led(document, lead, rest)
    numbers = {"Figure": 0, "Table": 0}
    if brief.chart:
        _picture(document, brief.chart, results, numbers, _LEAD_CHART_CM)
    for index, section in enumerate(brief.sections):
        heading = _styled(document, section.heading, "Heading1")
        heading.paragraph_format.page_break_before = index == 0
        for part in section.parts:
            if isinstance(part, Table):
                _table(document, part, numbers)
            elif isinstance(part, Picture):
                _picture(document, part, results, numbers)
            else:
                document.add_paragraph(_safe(part))
    box = _led(document, "Method.", brief.method)
    box.paragraph_format.keep_together = True
    shading = _element("w:shd", val="clear", fill="EEF4FA")
    box._p.get_or_add_pPr().append(shading)
    for run in box.runs:
        run.font.size = Pt(8.5)
    with replacing(path) as temporary:
        document.save(str(temporary))


def _blank(brief: Brief) -> Any:
    document = docx.Document(io.BytesIO(_template()))
    about = document.core_properties
    dated = datetime.fromisoformat(brief.dated) if brief.dated else datetime.now(UTC)
    about.title, about.created, about.modified = brief.topic, dated, dated
    document.sections[0].footer.paragraphs[0].text = _safe(brief.footer)
    return document


@cache
def _template() -> bytes:
    document = docx.Document()
    about = document.core_properties
    about.author, about.comments, about.language = "corridor", "", "en-GB"
    # Word spells in the styles' language, and opens a mode below 15 as "Compatibility Mode".
    settings = document.settings.element
    for language in document.styles.element.xpath("//w:lang") + settings.xpath("w:themeFontLang"):
        language.set(qn("w:val"), "en-GB")
    for mode in settings.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = Cm(1.8)
    page.bottom_margin, page.footer_distance = Cm(2), Cm(0.8)
    for name, (size, colour, before, after) in _STYLES.items():
        style: Any = document.styles[name]
        style.font.size, style.font.italic, style.font.bold = Pt(size), False, colour == _INK
        style.font.color.rgb = colour
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    document.styles["Normal"].font.name = "Arial"
    # Word has these built in, and reading and zipping them is half the work of a brief.
    for style in list(document.styles):
        if style.type == WD_STYLE_TYPE.TABLE and style.name not in ("Normal Table", _TABLE_STYLE):
            style.delete()
    for name, link in list(document.part.rels.items()):
        if link.reltype.endswith("stylesWithEffects"):
            del document.part.rels[name]
    document.save(saved := io.BytesIO())
    return saved.getvalue()


def _safe(text: str) -> str:
    return NOT_XML.sub(" ", text)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _styled(document: Any, text: str, style_id: str) -> Any:
    """By id, since python-docx looks through every style to find one by name."""
    paragraph = document.add_paragraph(_safe(text))
    paragraph._p.style = style_id
    return paragraph


def _led(document: Any, lead: str, rest: str) -> Any:
    paragraph = document.add_paragraph()
    run = paragraph.add_run(f"{lead} ")
    run._r.style, run.font.color.rgb = "Strong", _INK
    paragraph.add_run(_safe(rest))
    return paragraph


def _key_figures(document: Any, figures: list[tuple[str, str]]) -> None:
    for cell, (number, words) in zip(
        document.add_table(1, len(figures)).rows[0].cells, figures, strict=True
    ):
        cell._tc.get_or_add_tcPr().append(_element("w:shd", val="clear", fill="EEF4FA"))
        run = cell.paragraphs[0].add_run(_safe(number))
        run.bold, run.font.size, run.font.color.rgb = True, Pt(16), _INK
        cell.add_paragraph(_safe(words))
    document.add_paragraph()


def _caption(document: Any, kind: str, text: str, numbers: dict[str, int]) -> Any:
    """Its number is a field, so Word renumbers it when the brief joins a longer paper."""
    numbers[kind] += 1
    paragraph = _styled(document, f"{kind} ", "Caption")
    field = _element("w:fldSimple", instr=f"SEQ {kind} \\* ARABIC")
    field.append(paragraph.add_run(str(numbers[kind]))._r)
    paragraph._p.append(field)
    paragraph.add_run(f". {_safe(text)}")
    return paragraph


def _picture(
    document: Any, picture: Picture, results: Path, numbers: dict[str, int], most_cm: float = 20
) -> None:
    shape = document.add_picture(str(results / picture.path), width=Cm(picture.width_cm))
    shrink = min(1, Cm(most_cm) / shape.height)
    shape.width, shape.height = round(shape.width * shrink), round(shape.height * shrink)
    shape._inline.docPr.set("descr", _safe(picture.alt))
    holder = document.paragraphs[-1]
    holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    _caption(document, "Figure", picture.caption, numbers)


def _table(document: Any, part: Table, numbers: dict[str, int]) -> None:
    _caption(document, "Table", part.caption, numbers).paragraph_format.keep_with_next = True
    table = document.add_table(0, len(part.headings), _TABLE_STYLE)
    table.autofit = False
    widths = [Cm(_FIGURE_COLUMN_CM)] * len(part.headings)
    widths[part.wide_column] = Cm(_TEXT_WIDTH_CM - _FIGURE_COLUMN_CM * (len(widths) - 1))
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    blank = table.add_row()._tr
    blank.get_or_add_trPr().append(_element("w:cantSplit"))
    for number, texts in enumerate([part.headings, *part.rows]):
        blank.addprevious(row := copy.deepcopy(blank))
        if number == 0:
            row.trPr.append(_element("w:tblHeader"))
        for column, (cell, text) in enumerate(zip(row.tc_lst, texts, strict=True)):
            lines = _safe(text).split("\n")
            paragraph = copy.deepcopy(
                _cell_form(number == 0, column > part.wide_column, len(lines))
            )
            for holder, line in zip(paragraph.iter(qn("w:t")), lines, strict=True):
                holder.text = line
            cell.replace(cell[-1], paragraph)
    table._tbl.remove(blank)
    document.add_paragraph().paragraph_format.space_after = Pt(0)


@cache
def _cell_form(is_heading: bool, is_figure: bool, lines: int) -> Any:
    """A cell's paragraph, with a space for each line. Copying one is far faster than making it."""
    paragraph = Paragraph(_element("w:p"), None)  # type: ignore[arg-type]
    paragraph.paragraph_format.space_after = Pt(0)
    if is_figure:
        paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    run = paragraph.add_run(" ")
    run.font.size, run.bold = Pt(8), is_heading
    for _ in range(lines - 1):
        run = paragraph.add_run("\n ")
        run.font.size, run.font.color.rgb = Pt(7), _GREY
    return paragraph._p
