"""The sections that `study: ultimate` checks, each with its steel and its loads."""

from dataclasses import dataclass

import numpy as np

from ...configs.foundation import PileFoundation
from ...configs.soil import spring_ground
from ...configs.studies.ultimate import UltimateStudy
from ...core.arrays import Array
from ...core.extremes.buckling import Shell
from ...core.extremes.buried import buried_forces
from ...core.extremes.extrapolation import LongTerm
from ...core.extremes.load_rows import LoadRows
from ...core.extremes.sections import Heights, LoadedSection, corroded
from ...core.structure import Structure


@dataclass(frozen=True)
class Loaded:
    sections: list[LoadedSection]
    """The mudline, or the runs' main section, is the first."""
    soil_holds: bool = True


def loaded_sections(study: UltimateStudy, heights: Heights, fits: LongTerm) -> Loaded:
    """`fits` are those of all the loads, in the order of `load_rows`."""
    structure = study.turbine.build_structure(study.site.water_depth, study.loads)
    loads = fits.return_level(study.extrapolation.return_period)
    if study.runs:
        return Loaded(_of_runs(study, structure, fits, loads))
    standing = standing_sections(study, structure, heights, fits, loads)
    if not isinstance(foundation := study.turbine.foundation, PileFoundation):
        return Loaded(standing)
    buried = _buried(study, structure, foundation, heights, fits, loads)
    return Loaded(standing + buried.sections, buried.soil_holds)


def load_rows(study: UltimateStudy, heights: Heights) -> LoadRows:
    return LoadRows(len(heights.standing), study.water_levels())


def standing_sections(
    study: UltimateStudy, structure: Structure, heights: Heights, fits: LongTerm, loads: Array
) -> list[LoadedSection]:
    """From the mudline up, each at the water level of its greater moment."""
    z, rows = heights.standing_on(structure), load_rows(study, heights)
    worse = loads[rows.moments].argmax(axis=0), np.arange(len(z))
    return [
        LoadedSection(
            height, shell, weight, fits.of(row), float(loads[row]), shear, row, rows.water_levels[level]
        )
        for (height, shell, weight), row, shear, level in zip(
            _cans(study, structure, z, *structure.section(z)),
            rows.moments[worse].tolist(),
            loads[rows.shears[worse]].tolist(),
            worse[0].tolist(),
            strict=True,
        )
    ]


def _buried(
    study: UltimateStudy,
    structure: Structure,
    foundation: PileFoundation,
    heights: Heights,
    fits: LongTerm,
    loads: Array,
) -> Loaded:
    """Each follows the mudline's moment, with the shear that accompanies it."""
    assert structure.buried
    z, rows = heights.buried_in(structure), load_rows(study, heights)
    level = int(loads[rows.carried_down].argmax())
    row, water = int(rows.moments[level, 0]), rows.water_levels[level]
    moment, shear = float(loads[row]), rows.accompanying_shear(loads, level, heights.lever)
    pile = foundation.pile(structure.buried.stations, structure.youngs_modulus)
    ground = spring_ground(foundation.soil, foundation.scour)
    forces = buried_forces(structure, pile, ground, z, moment, shear, study.load_factor)
    sections = [
        LoadedSection(height, shell, weight, fits.of(row).times(share), share * moment, force, row, water)
        for (height, shell, weight), share, force in zip(
            _cans(study, structure, z, *structure.section(z)),
            forces.moment_share.tolist(),
            forces.shear.tolist(),
            strict=True,
        )
    ]
    return Loaded(sections, forces.carried)


def _of_runs(study: UltimateStudy, structure: Structure, fits: LongTerm, loads: Array) -> list[LoadedSection]:
    assert study.runs
    sizes = np.transpose([(each.height(structure), *each.size(structure)) for each in study.runs.sections])
    return [
        LoadedSection(height, shell, weight, fits.of(row), float(loads[row]), 0.0, row)
        for row, (height, shell, weight) in enumerate(_cans(study, structure, *sizes))
    ]


def _cans(
    study: UltimateStudy, structure: Structure, z: Array, diameter: Array, thickness: Array
) -> list[tuple[float, Shell, float]]:
    """Height, shell and compression of each. The grade goes by the wall as built."""
    lost = study.corrosion.allowance(z, study.years, float(structure.z[0])) if study.corrosion else 0.0
    columns = z, *corroded(diameter, thickness, lost), study.strength_of(thickness), structure.axial_force(z)
    return [
        (height, Shell(outer, wall, study.buckling_length, structure.youngs_modulus, strength), weight)
        for height, outer, wall, strength, weight in np.column_stack(columns).tolist()
    ]
