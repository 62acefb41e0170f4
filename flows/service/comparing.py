"""Two output folders, read back and compared."""

from pathlib import Path

from ...formats.files.yaml_file import read_yaml
from ...reports.overview.comparison import Comparison, Run, compared
from ...reports.overview.summaries import read_summary


def compare_folders(one: str, other: str, within: Path = Path()) -> Comparison:
    return compared(_run(one, within / one), _run(other, within / other))


def _run(label: str, out: Path) -> Run:
    results = read_summary(out)["results"]
    return Run(label, read_yaml(out / "study.yaml"), results)
