"""Tasks that sleep for an uneven 5 to 60 s, through Prefect and Dask, on whichever Mudline is imported."""

import json
import sys
import time
from contextlib import closing

import numpy as np

from mudline.tasks.engine import gather, task


@task("sleep {number}")
def sleep(number: int, seconds: float) -> tuple[float, float]:
    began = time.time()
    time.sleep(seconds)
    return began, time.time()


def main(store: str, cluster: str, tasks: int) -> dict[str, float]:
    import prefect
    from sleeping_tasks import sleep  # under the name by which the workers find it

    from mudline.flows.engines.pool import Engines

    try:
        from mudline.tasks.engine.cached_task import Run
        from mudline.tasks.engine.cluster import Workers
        from mudline.tasks.engine.prefect_backend import PrefectBackend
        from mudline.tasks.engine.store import Store
    except ImportError:  # the release's layout
        from mudline.tasks.cluster import Workers
        from mudline.tasks.engine import Run
        from mudline.tasks.prefect_backend import PrefectBackend
        from mudline.tasks.store import Store

    durations, found = np.random.default_rng(0).uniform(5, 60, tasks).tolist(), {}
    with Engines(cluster) as engines:
        client = engines.start(with_dask=True)

        @prefect.flow
        def sleeping() -> None:
            began, used, workers = time.time(), time.process_time(), Workers(client, kept := Store(store))
            with closing(PrefectBackend(workers)) as backend, Run(kept, backend).active():
                starts, ends = np.array(gather(sleep.job(*each) for each in enumerate(durations))).T
            # Work is left from the moment that the run begins until its last task has started.
            last = starts.max()
            found["busy"] = (np.minimum(ends, last) - starts).sum() / (workers.count * (last - began))
            found.update(seconds=time.time() - began, coordinator=time.process_time() - used)

        sleeping()
    return found


if __name__ == "__main__":
    print(json.dumps(main(**json.loads(sys.argv[1]))))
