"""A folder of study files, and where its results go."""

import os
from pathlib import Path

from ...core.errors import InputError
from ...formats.files.yaml_file import read_yaml

RESULTS = "results"


def require_folder(folder: str | Path) -> Path:
    if not Path(folder).is_dir():
        raise InputError(f"{folder}: no such folder. Give the folder that holds the study files.")
    return Path(folder).resolve()


def state_folder(folder: Path) -> Path:
    (folder / ".mudline").mkdir(exist_ok=True)
    return folder / ".mudline"


def results_folder(folder: Path, study_file: Path) -> Path:
    relative = study_file.relative_to(folder)
    has_twin = relative.suffix != ".yaml" and study_file.with_suffix(".yaml").exists()
    return folder / RESULTS / (relative if has_twin else relative.with_suffix(""))


def study_files(folder: Path) -> list[Path]:
    """The YAML files under `folder` that are studies, or too broken to tell."""
    files = []
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        folders[:] = [name for name in folders if name[0] != "." and here / name != folder / RESULTS]
        if {"manifest.json", "summary.json", "study.yaml"} <= set(names):
            names.remove("study.yaml")  # the copy in an output folder
        files += [
            here / name for name in names if name[0] != "." and name.lower().endswith((".yaml", ".yml"))
        ]
    return sorted(file for file in files if results_folder(folder, file).exists() or _may_be_study(file))


def _may_be_study(file: Path) -> bool:
    try:
        data = read_yaml(file)
    except InputError:
        return True
    return isinstance(data, dict) and "study" in data
