"""A monopile on PISA's four reactions, beside the same pile and layers on API curves."""

import numpy as np
from rows import Row, best_time

from mudline.configs.soil import SoilBlock, spring_ground
from mudline.core.piles.pile import Ground, Pile
from mudline.core.piles.solver import solve
from mudline.core.piles.springs import spring_model

TARGET = 3
PILE, SHEAR, MOMENT = Pile(9, 0.09, 34, timoshenko=True), 12e6, 560e6
# Three sands, since API sand is the quickest of the API curves: depths, friction angle, density and G0.
LAYERS = [(0, 5, 33, 0.5, (15e6, 65e6)), (5, 14, 35, 0.65, (65e6, 120e6)), (14, 40, 38, 0.8, (130e6, 220e6))]


def ground(pisa: bool) -> Ground:
    layers = [
        {"top": top, "bottom": bottom, "effective_unit_weight": 10e3}
        | (
            {"model": "pisa_dunkirk_sand", "relative_density": density, "small_strain_shear_modulus": modulus}
            if pisa
            else {"model": "api_sand", "loading": "static", "friction_angle": angle}
        )
        for top, bottom, angle, density, modulus in LAYERS
    ]
    return spring_ground(SoilBlock.model_validate({"layers": layers}), 0)


def timed(soil: Ground) -> tuple[float, float, float]:
    """Seconds to build and solve, seconds a load in a batch, and the head's deflection."""
    model, shares = spring_model(PILE, soil), np.linspace(0.5, 1.5, 500)
    if not solve(model, shares * SHEAR, shares * MOMENT).carried.all():
        raise AssertionError("a load found no equilibrium")
    whole = best_time(lambda: [solve(spring_model(PILE, soil), SHEAR, MOMENT) for _ in range(200)]) / 200
    batched = best_time(lambda: solve(model, shares * SHEAR, shares * MOMENT)) / len(shares)
    return whole, batched, float(solve(model, SHEAR, MOMENT).deflection[0, 0])


def measure() -> list[Row]:
    (*own, moved), (*api, moved_on_api) = timed(ground(pisa=True)), timed(ground(pisa=False))
    answers = f"the head moves {1e3 * moved:.0f} mm, and {1e3 * moved_on_api:.0f} mm on API curves"
    works = "PISA pile build and solve", "The same, a load in a batch of 500"
    return [
        Row(work, "the same on API sand", a, b, f"at most {TARGET}× its time", a <= TARGET * b, answers)
        for work, a, b in zip(works, own, api, strict=True)
    ]


if __name__ == "__main__":
    print(*measure(), sep="\n")
