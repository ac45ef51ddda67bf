"""What `corridor check` may say at a terminal, and a run may not put in its log."""

from pathlib import Path

from corridor.base.errors import InputError
from corridor.base.files import read_user_text
from corridor.base.progress import say, warn
from corridor.config.schema import Config
from corridor.config.slices import run_slice
from corridor.ingest.budgets import excused_budgets
from corridor.ingest.files.folder import literature_files
from corridor.ingest.tables import Intake
from corridor.release.protected_places import old_releases_holding, placing_texts


def check_private_matters(config: Config, intake: Intake, results: Path) -> None:
    for account in (account for account in intake.accounts if account.private):
        say("\n    ".join([f"{account.file}:", *account.lines()]))
    for warning in excused_budgets(Path(config.data.folder)).values():
        warn(warning)
    for warning in old_releases_holding(results, intake.withheld):
        warn(warning)
    texts = {"The config, or a budget's name": run_slice(config).model_dump()}
    literature = {
        f.name: read_user_text(f.path).splitlines() for f in literature_files(config.data)
    }
    faults = [
        f'{where}: "{text}" could place a group that is never shown by place. Reword it.'
        for where, content in (*texts.items(), *literature.items())
        for text in placing_texts(content, intake.withheld)
    ]
    if faults:
        raise InputError.listing("project", faults)
