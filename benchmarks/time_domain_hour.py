"""One hour of the time-domain model, the synthesis of its wind and waves included."""

from functools import partial

from rows import Row, best_time

from mudline.configs.loads import Loads
from mudline.configs.site import Site
from mudline.configs.turbine import Turbine
from mudline.core.loads.time_domain import Case, simulate
from mudline.tasks.loads.simulation import turbine_model

TARGET = 0.05
CASES = {
    "operating": Case(wind_speed=12, wind_std=2, hs=6, tp=10),
    "parked": Case(wind_speed=40, wind_std=4.4, hs=8, tp=12, yaw_error=8),
}


def measure() -> list[Row]:
    model = turbine_model(Turbine.model_validate("nrel-5mw"), Site(water_depth=20), Loads(stretching=True))
    times = {state: best_time(partial(simulate, model, case), 10) for state, case in CASES.items()}
    return [
        Row(f"One hour in the time domain, {state}", "", seconds, None, "under 50 ms", seconds < TARGET, "")
        for state, seconds in times.items()
    ]


if __name__ == "__main__":
    print(*measure(), sep="\n")
