"""The design of the virtual experiments, and their runs on the built-in models."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...configs.loads import Loads
from ...configs.site import Site
from ...configs.studies.demand_model import Ranges
from ...configs.turbine import Turbine
from ...configs.validation import validate
from ...core.arrays import Array
from ...core.errors import InputError
from ...core.loads.time_domain import Case, Model
from ...core.piles.pile import Pile
from ...core.seismic.experiments import (
    Foundation,
    Outcome,
    latin_hypercube,
    on_fixed_base,
    on_pile,
    shear_wave_velocity,
)
from ...core.seismic.motion import STANDARD_GRAVITY, GroundMotion
from ...core.seismic.response import Scales, shaken, tower_stiffness
from ...core.structure import Structure, bending_modes
from ..engine import task
from ..loads.simulation import turbine_model

TOWER_BASE = 10.0  # m above the sea, where the pile ends


@dataclass(frozen=True)
class Experiment:
    """`values` are the inputs and what follows from them; `motion` is already scaled."""

    number: int
    soil: str
    values: dict[str, float]
    motion: GroundMotion | None

    def turbine(self, flexibility: Array | None = None) -> Turbine:
        """On a fixed base, or on springs of this flexibility."""
        v = self.values
        base, hub = v["pile_diameter"], v["hub_height"]
        stations = [
            {"z": TOWER_BASE, "diameter": base, "thickness": v["pile_thickness"]},
            {"z": TOWER_BASE, "diameter": base, "thickness": v["base_thickness"]},
            {"z": hub, "diameter": v["top_diameter"], "thickness": v["top_thickness"]},
        ]
        rotor = {
            "diameter": v["rotor_diameter"],
            "hub_height": hub,
            "mass": v["top_mass"],
            "rated": v["rated"],
        }
        blocks = {"rotor": rotor, "structure": {"stations": stations, "damping": v["damping"]}}
        if flexibility is not None:
            (lateral, coupling), (_, rotational) = np.linalg.inv(flexibility).tolist()
            blocks["foundation"] = {
                "model": "springs",
                "lateral": lateral,
                "coupling": coupling,
                "rotational": rotational,
            }
        return validate(Turbine, blocks)

    def structure(self, loads: Loads) -> Structure:
        return self.turbine().build_structure(self.values["water_depth"], loads)

    def foundation(self) -> Foundation:
        v = self.values
        pile = Pile(v["pile_diameter"], v["pile_thickness"], v["penetration"])
        return Foundation.in_uniform_soil(
            pile, self.soil == "sand", v["soil_modulus"], v["cohesion"], v["friction_angle"]
        )

    def scales(self, loads: Loads) -> Scales:
        return Scales.of(self.structure(loads), np.array([TOWER_BASE]), self.values["yield_strength"])

    def model(self, loads: Loads, flexibility: Array | None = None) -> Model:
        depth = self.values["water_depth"]
        site = Site.model_validate({"water_depth": depth})
        return turbine_model(self.turbine(flexibility), site, loads, [-depth, TOWER_BASE])

    def case(self) -> Case:
        v = self.values
        wind_std = v["wind_speed"] * v["turbulence_intensity"]
        case = Case(
            wind_speed=v["wind_speed"], wind_std=wind_std, hs=v["hs"], tp=v["tp"], duration=v["duration"]
        )
        return shaken(case, self.motion) if self.motion else case

    @property
    def seed(self) -> list[int]:
        return [int(self.values["seed"])]


@task("design {runs} experiments")
def design(
    runs: int,
    ranges: Ranges,
    soils: list[str],
    strengths: list[float],
    loads: Loads,
    duration: float,
    motions: list[GroundMotion],
    pga_g: list[float] | None,
    seed: int,
) -> list[Experiment]:
    """Without those whose tower cannot carry its own weight."""
    spans, generator = ranges.model_dump(), np.random.default_rng(seed)
    experiments = []
    for number, point in enumerate(latin_hypercube(runs, len(spans) + 4, generator).tolist(), start=1):
        *shares, of_soil, of_steel, of_motion, of_pga = point
        values = {
            name: low + share * (high - low)
            for (name, (low, high)), share in zip(spans.items(), shares, strict=True)
        }
        values |= {"yield_strength": strengths[int(of_steel * len(strengths))], "duration": duration}
        values["seed"] = int(generator.integers(2**31))
        motion = motions[int(of_motion * len(motions))] if motions else None
        if motion and pga_g:
            motion = motion.scaled(pga_g[0] * (pga_g[1] / pga_g[0]) ** of_pga * STANDARD_GRAVITY / motion.pga)
        soil = soils[int(of_soil * len(soils))]
        experiment = Experiment(number, soil, _with_dimensions(values, soil), motion)
        try:
            experiment.values.update(_measures(experiment, loads))
        except InputError:
            continue
        experiments.append(experiment)
    return experiments


def _with_dimensions(v: dict[str, float], soil: str) -> dict[str, float]:
    return {name: value for name, value in v.items() if not name.startswith(("clay_", "sand_"))} | {
        "cohesion": v[f"{soil}_cohesion"],
        "friction_angle": v[f"{soil}_friction_angle"],
        "shear_wave_velocity": shear_wave_velocity(v["soil_modulus"]),
        "tp": v["tp_factor"] * v["hs"] ** 0.5,
        "tower_base": TOWER_BASE,
        "pile_thickness": v["pile_diameter"] / v["pile_slenderness"],
        "base_thickness": v["pile_diameter"] / v["tower_slenderness"],
        "top_thickness": v["top_diameter"] / v["tower_slenderness"],
        # Table 3-1 gives no mass: the NREL 5 MW's, scaled with the swept area.
        "top_mass": 350e3 * (v["rotor_diameter"] / 126) ** 2,
    }


def _measures(experiment: Experiment, loads: Loads) -> dict[str, float]:
    structure, motion = experiment.structure(loads), experiment.motion
    period = 1 / float(bending_modes(structure).frequencies[0])
    ratio = tower_stiffness(structure) * float(experiment.foundation().flexibility()[0, 0])
    measures = {"period": period, "stiffness_ratio": ratio}
    if motion:
        measures |= motion.measures(period) | {"duration": experiment.case().duration}
    return measures


@task("fixed-base runs from {batch[0].number}")
def simple_runs(batch: list[Experiment], loads: Loads) -> list[Outcome]:
    return [on_fixed_base(each.model(loads), each.case(), each.scales(loads), each.seed) for each in batch]


@task("runs on a pile from {batch[0].number}")
def detailed_runs(batch: list[Experiment], loads: Loads, largest_drift: float) -> list[Outcome]:
    return [
        on_pile(
            partial(each.model, loads),
            each.structure(loads),
            each.foundation(),
            each.case(),
            each.scales(loads),
            each.seed,
            largest_drift,
        )
        for each in batch
    ]
