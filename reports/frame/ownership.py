"""Which files of an output folder are Mudline's own. Only what is proven so is ever deleted.

`manifest.json` lists the outputs of the last run, with a checksum of each. That of release 0.1.0 has no
checksums, and so proves nothing: the outputs that it lists are set aside, as are those edited since.
"""

import hashlib
import json
import re
from dataclasses import dataclass
from pathlib import Path

FORMAT = 1
MANIFEST = "manifest.json"
ALWAYS_WRITTEN = ("report.html", "summary.json", "results.zarr", "study.yaml")
KEPT = ".kept"
"""The folder of what was set aside."""

_LARGEST_MANIFEST = 2**24
_RELEASED_TABLES = """
    annual_probability annual_rate beta_by_year by_wind_speed cases characteristic_moments components
    constants contour_maxima contours counts curves damage_by_(bearing|height|wind|run|angle) design_load
    ((yield|buckling)_)?design_point(s|_variables)? design_turbulence equivalent_loads estimates
    (drift|drift_mean|drift_std|moment|shear)_(correlation|posterior|predictions|subsets)
    (farm_)?(exceedance|expected_loss|loss_by_return_period) experiments fits
    fragility_(hs|wind_speed|spectral_acceleration_g) (governing_|sea_|scatter_|lumped_|equivalent_)?states
    ground_motions hazard joint_model key_results limits load_deflection mesh methods models modes
    mudline_moment p_y_curves parts point_in_time precision profile ranges rates response_spectra
    safety_factors sections shortest_by_limit shortest_piles solve storms turbines_lost unavailability
    weibull_bins (wind|earthquake)_(gamma|sensitivity) worst_runs
"""
_RELEASED_FILES = ("calibrated.yaml", "demand-model.json", "model.yaml", "site-turbulence.yaml")
_RELEASED_TABLE = re.compile(rf"({'|'.join(_RELEASED_TABLES.split())})\.csv")


def file_name(text: str) -> str:
    """`text` made safe as the name of one file or folder."""
    return re.sub(r"[^\w.-]+", "-", text).strip(".-")[:80] or "study"


@dataclass(frozen=True)
class Listed:
    """What the manifest of Mudline's last run in a folder lists."""

    folder: Path
    names: list[str]
    checksums: dict[str, str] | None

    def is_unchanged(self, name: str) -> bool:
        return self.checksums is not None and self.checksums.get(name) == _checksum(self.folder / name) != ""


def listed_in(folder: Path) -> Listed | None:
    """None where there is no manifest, or one that is not Mudline's."""
    try:
        with (folder / MANIFEST).open("rb") as stream:
            manifest = json.loads(stream.read(_LARGEST_MANIFEST))
        names, checksums = list(manifest["files"]), manifest.get("checksums")
        if manifest["format"] != FORMAT or manifest.keys() - {"format", "files", "checksums"}:
            return None
        if checksums is None and not set(ALWAYS_WRITTEN) <= set(names):
            return None
        ours = _is_released_name if checksums is None else dict(checksums).__contains__
        return Listed(
            folder,
            [name for name in dict.fromkeys(names) if name == file_name(name) and ours(name)],
            checksums,
        )
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None


def write_manifest(folder: Path) -> list[str]:
    """Lists all that `folder` holds, and gives those names."""
    names = sorted(path.name for path in folder.iterdir())
    manifest = {"format": FORMAT, "files": names, "checksums": {n: _checksum(folder / n) for n in names}}
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")
    return names


def edit_warnings(folder: Path) -> list[str]:
    listed = listed_in(folder)
    if listed is None or listed.checksums is None:
        return []
    edited = [name for name in listed.names if (folder / name).exists() and not listed.is_unchanged(name)]
    if not edited or listed != listed_in(folder):  # another run has just published there
        return []
    return [f"Changed since Mudline wrote it, and so kept in `{folder / KEPT}`: {', '.join(edited)}."]


def _is_released_name(name: str) -> bool:
    return name in ALWAYS_WRITTEN or name in _RELEASED_FILES or bool(_RELEASED_TABLE.fullmatch(name))


def _checksum(path: Path) -> str:
    """Of a file, or of a folder's names and files. Empty for what cannot be read, or is a link."""
    digest = hashlib.sha256()
    try:
        for each in [path, *sorted(path.rglob("*"))]:
            if each.is_symlink() or not (each.is_file() or each.is_dir()):
                return ""
            if each.is_file():
                with each.open("rb") as stream:
                    digest.update(each.relative_to(path).as_posix().encode(errors="replace"))
                    digest.update(hashlib.file_digest(stream, "sha256").digest())
    except OSError:
        return ""
    return digest.hexdigest()[:32]
