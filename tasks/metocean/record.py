"""Reading a site's wind and waves."""

from ...configs.metocean import MetoceanFile
from ...core.metocean.record import SEA_STATE, MetoceanRecord
from ..engine import task
from .data_end import note_data_end


def read_metocean(
    source: MetoceanFile, needs: tuple[str, ...] = SEA_STATE, hub_height: float | None = None
) -> MetoceanRecord:
    """The rows that have every variable in `needs`, with the wind scaled to `hub_height` if that is given."""
    record = read_metocean_files(source, needs, hub_height)
    if record.time is not None and len(record):
        note_data_end(record.time[-1])
    return record


@task("read metocean data", reads_files=True)
def read_metocean_files(
    source: MetoceanFile, needs: tuple[str, ...], hub_height: float | None
) -> MetoceanRecord:
    from ...formats.metocean.reader import read_record  # a stored record needs no Arrow or pandas

    return read_record(source, needs, hub_height)
