"""Two output folders, or a study's last two runs, read back and compared."""

import shutil
from contextlib import suppress
from pathlib import Path

from ...core.errors import InputError, MudlineError
from ...formats.files.yaml_file import read_yaml
from ...reports.frame.folder import is_complete, publishing
from ...reports.overview.comparison import Comparison, Run, compared
from ...reports.overview.summaries import read_summary

PREVIOUS = ".previous"
"""In a refreshed study's output folder, what is kept of the run before."""
COMPARED = ("study.yaml", "summary.json")


def keep_as_previous(out: Path) -> None:
    """Before new results replace those in `out`. Where that cannot be done, the refresh goes on."""
    if is_complete(out) and not any((out / name).is_symlink() for name in (PREVIOUS, *COMPARED)):
        with suppress(MudlineError), publishing(out / PREVIOUS) as draft:
            for name in COMPARED:
                shutil.copy2(out / name, draft)


def compare_folders(one: str, other: str | None, within: Path = Path()) -> Comparison:
    """Without `other`, the run before the last of `one` with that last."""
    if other:
        return compared(_run(one, within / one), _run(other, within / other))
    if not is_complete(within / one / PREVIOUS):
        raise InputError(f"{one} holds no earlier run, which only the refresh keeps. Give a second folder.")
    return compared(_run(f"{one}, the run before", within / one / PREVIOUS), _run(one, within / one))


def _run(label: str, out: Path) -> Run:
    results = read_summary(out)["results"]
    return Run(label, read_yaml(out / "study.yaml"), results)
