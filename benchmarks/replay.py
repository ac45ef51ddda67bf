"""A whole run with each older release of UNAIDS's estimates as the newest, and no other change."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml

from corridor.base.files import read_json
from corridor.base.template import start_project, template_folder
from corridor.config.schema import FORMAT_VERSION
from corridor.ingest.files.folder import OTHER_COUNTRIES


def shipped_estimates() -> dict[str, pd.DataFrame]:
    paths = sorted((template_folder() / "data").glob("unaids_*.csv"))
    kenyas = (path for path in paths if path.name != OTHER_COUNTRIES)
    return {path.name: pd.read_csv(path, dtype=str, keep_default_na=False) for path in kenyas}


def project_at(release: int, folder: Path) -> None:
    """A new project, which has only the estimates that had been published by then."""
    start_project(folder)
    tables = shipped_estimates()
    rows = pd.concat(tables.values())
    rows[rows["release"].astype(int) <= release].to_csv(
        folder / "data/incoming/unaids.csv", index=False
    )
    settings = {
        "format_version": FORMAT_VERSION,
        "data": {"skip": [f"data/{name}" for name in tables]},
    }
    (folder / "config/config.yaml").write_text(yaml.safe_dump(settings))


def main() -> None:
    rows = pd.concat(shipped_estimates().values()).query(
        "indicator == 'incidence' and age == '15-49'"
    )
    older = sorted(set(rows["release"].astype(int)))[:-1]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("releases", nargs="*", type=int, default=older)
    parser.add_argument(
        "--to-the-gate", action="store_true", help="stop once the first fit is checked"
    )
    arguments, failed = parser.parse_args(), []
    targets = ["results/combined/verdict.txt"] if arguments.to_the_gate else []
    for release in arguments.releases:
        with tempfile.TemporaryDirectory() as folder:
            project_at(release, Path(folder))
            command = [sys.executable, "-m", "snakemake", *targets, "--cores", "8"]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            if done.returncode:
                failed.append(release)
                print(f"{release}: failed", *done.stderr.splitlines()[-40:], sep="\n", flush=True)
                continue
            found = read_json(Path(folder, "results/combined/diagnostics.json"))
            lighter = ", ".join(own["indicator"] for own in found["down_weighted"]) or "nothing"
            print(
                f"{release}: {found['status']} in {found['steps']} steps; less weight for "
                f"{lighter}",
                flush=True,
            )
    sys.exit(f"These did not publish: {failed}" if failed else 0)


if __name__ == "__main__":
    main()
