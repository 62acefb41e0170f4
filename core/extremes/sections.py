"""A section of the tube under its long-term loads: usage, and the limit states of yield and buckling."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..reliability.measures import Assessment, Variable
from ..structure import Structure, section_modulus
from .buckling import Mode, Shell, check_around, usages
from .extrapolation import LongTerm

ANNUAL_LOAD = "annual_load"
"""The name of the standard normal variable that stands for the year's largest moment."""

_EVEN_SECTIONS, _MOST_SECTIONS = 10, 40


def checked_heights(structure: Structure) -> Array:
    """The mudline, and the weakest station or evenly spaced point in each short stretch above it."""
    z = np.union1d(structure.z, np.linspace(structure.z[0], structure.z[-1], _EVEN_SECTIONS + 1))[1:]
    stretch = ((z - structure.z[0]) / np.ptp(structure.z) * _MOST_SECTIONS).astype(int)
    order = np.lexsort((section_modulus(*structure.section(z)), stretch))
    return np.r_[structure.z[0], z[order[np.unique(stretch[order], return_index=True)[1]]]]


@dataclass(frozen=True)
class LoadedSection:
    z: float
    shell: Shell
    """With the characteristic yield strength."""
    compression: float
    moments: LongTerm
    moment: float
    """Characteristic, as is the shear."""
    shear: float

    def usage(self, mode: Mode, load_factor: float, material_factor: float) -> float:
        """Design stress over design strength. `material_factor` is for yield."""
        loads = load_factor * np.array([self.compression, self.moment, self.shear])
        return float(usages(self.shell, loads[0], loads[1], loads[2], material_factor)[mode])

    def margin(self, mode: Mode, values: Mapping[str, Array]) -> Array:
        """ln(strength / stress). The shear keeps its ratio to the moment."""
        moment = self.moments.annual_maximum(values[ANNUAL_LOAD]) if ANNUAL_LOAD in values else self.moment
        moment = np.maximum(moment, 0.0) * values["load_model"]
        shear = self.shear * moment / self.moment if self.moment > 0 else 0.0
        # A normal variable may stray below zero during a search.
        shell = replace(self.shell, yield_strength=np.maximum(values["yield_strength"], 1.0))
        check = check_around(shell, self.compression, moment, shear)
        strength = check.strength if mode == "buckling" else shell.yield_strength
        return np.log(np.maximum(values["resistance_model"], 1e-9) * (strength / check.stress).min(axis=0))


def in_moments(found: Assessment, section: LoadedSection) -> Assessment:
    """With the year's largest load in N m, in place of the standard normal variable that stood for it."""
    if ANNUAL_LOAD not in found.variables:
        return found
    u, weights = np.polynomial.hermite_e.hermegauss(21)
    moments = section.moments.annual_maximum(u)
    mean = float(np.average(moments, weights=weights))
    std = float(np.sqrt(np.average((moments - mean) ** 2, weights=weights)))
    described = Variable("extrapolated", mean, std, section.moment, "return level", {})
    points = tuple(
        replace(
            p,
            values=p.values
            | {ANNUAL_LOAD: float(section.moments.annual_maximum(np.array(p.values[ANNUAL_LOAD])))},
        )
        for p in found.estimate.design_points
    )
    estimate = replace(found.estimate, design_points=points)
    return replace(found, estimate=estimate, variables=found.variables | {ANNUAL_LOAD: described})
