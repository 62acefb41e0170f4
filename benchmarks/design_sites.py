"""The sites that the benchmarks of `study: design` share."""

from typing import Any

from rows import reference_file

RULES = {
    "study": "design",
    "turbine": "iea-15mw",
    "years": 27,
    "welds": {"spacing": 3, "misalignment": 0.003},
    "corrosion": {"splash_zone": [-4, 6], "protected_years": 15, "rate": 0.0003},
    "driving_damage": 0.03,
    "bounds": {"diameter": [8, 12], "thickness": [0.03, 0.15], "penetration": [20, 60]},
}


def _borssele() -> dict[str, str]:
    return {"file": str(reference_file("data/cpt/N6016_BH_WFS1-5A_AGS4_150909.ags"))}


def northern() -> dict[str, Any]:
    """22 years of NORA10, a rough sea, on a cone test from Borssele."""
    record = {"file": str(reference_file("data/hindcast/NORA_test.txt.gz"))}
    return RULES | {"site": {"water_depth": 35, "metocean": record}, "soil": _borssele()}


def southern() -> dict[str, Any]:
    """A year of NORA3 off Norfolk, with offshore turbulence and assumed extremes."""
    name = "data/hindcast/NORA3_wind_wave_lon1.32_lat53.324_20000101_20001231.csv"
    record = {"file": str(reference_file(name)), "wave_convention": "going_to"}
    site = {"water_depth": 38, "metocean": record, "turbulence": "larsen"}
    site |= {"water_levels": {"low": -2, "high": 3.5}}
    return RULES | {"site": site, "soil": _borssele(), "extremes": {"hs": 8, "wind_speed": 42}}


def small() -> dict[str, Any]:
    """The 5 MW in synthetic weather and API soil, with a frequency window that decides."""
    common = {"loading": "cyclic", "effective_unit_weight": 9e3}
    clay = {"top": 0, "bottom": 8, "model": "api_clay", "undrained_strength": 80e3, "strain_50": 0.01}
    sand = {"top": 8, "bottom": 70, "model": "api_sand", "friction_angle": 35}
    return RULES | {
        "turbine": "nrel-5mw",
        "site": {"water_depth": 25, "metocean": {"synthetic": {"years": 2}}, "turbulence": "C"},
        "soil": [clay | common, sand | common],
        "extremes": {"hs": 8, "wind_speed": 42},
        "limits": {"frequency": [0.31, 0.4]},
        "bounds": {"diameter": [5, 7], "penetration": [15, 60]},
    }
