"""A rotor's table and controller, read from the files that its block names."""

from pathlib import Path
from typing import Any

from ...formats.files.paths import require_permitted


def with_rotor_files(turbine: Any, folder: Path, warnings: list[str]) -> Any:
    """The `turbine` block with each file's content in place of its path. Keys beside a `file` change it."""
    rotor = turbine.get("rotor") if isinstance(turbine, dict) else None
    if not isinstance(rotor, dict):
        return turbine
    from ...formats.loads.rosco import read_controller, read_performance

    if named := _named_file(rotor.get("performance"), folder):
        rotor = rotor | {"performance": read_performance(named[0]) | named[1]}
    if named := _named_file(rotor.get("controller"), folder):
        read, notes = read_controller(named[0])
        rotor = read | rotor | {"controller": read["controller"] | named[1]}
        warnings += notes
    return turbine | {"rotor": rotor}


def _named_file(value: Any, folder: Path) -> tuple[Path, dict[str, Any]] | None:
    if isinstance(value, str) and (Path(value).suffix or "/" in value):
        value = {"file": value}
    if not (isinstance(value, dict) and isinstance(value.get("file"), str)):
        return None
    others = dict(value)
    return require_permitted(folder / others.pop("file")), others
