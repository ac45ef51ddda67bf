"""A project's own wording and slide template, as settings, so that a change to either is
noticed."""

from pathlib import Path

from corridor.base.errors import InputError, suggestion
from corridor.base.files import read_user_text
from corridor.base.fingerprints import PACKAGE, checksum
from corridor.config.project import SLIDES_TEMPLATE, WORDING
from corridor.config.sources import Sources

SHIPPED_WORDING = PACKAGE / "reporting/templates" / WORDING


def brief_files(folder: Path) -> Sources:
    found: dict = {}
    for path in sorted((folder / WORDING).glob("[!.~]*[!~]")):
        found.setdefault("wording", {})[path.stem] = _checked_wording(path)
    if (folder / SLIDES_TEMPLATE).exists():
        found["slides_template"] = checksum(folder / SLIDES_TEMPLATE)
    return Sources({"briefs": found} if found else {})


def shipped_wording(name: str) -> Path:
    known = {path.stem: path for path in SHIPPED_WORDING.glob("*.txt")}
    if name not in known:
        raise InputError(f"There is no wording '{name}'. {suggestion(name, known)}")
    return known[name]


def _checked_wording(path: Path) -> str:
    from jinja2 import Environment, TemplateSyntaxError

    if not (SHIPPED_WORDING / path.name).is_file():
        known = [own.name for own in SHIPPED_WORDING.glob("*.txt")]
        raise InputError(
            f"{path}: no brief has wording of this name. {suggestion(path.name, known)}"
        )
    text = read_user_text(path)
    try:
        Environment().parse(text)
    except TemplateSyntaxError as error:
        raise InputError(
            f"{path}, line {error.lineno}: {error.message.rstrip('.') if error.message else ''}. "
            "Mend it, or remove the file."
        ) from error
    return text
