"""Reading a site's wind and waves."""

from ...configs.metocean import MetoceanFile
from ...core.metocean.record import SEA_STATE, MetoceanRecord
from ..engine import task


@task("read metocean data", reads_files=True)
def read_metocean(
    source: MetoceanFile, needs: tuple[str, ...] = SEA_STATE, hub_height: float | None = None
) -> MetoceanRecord:
    """The rows that have every variable in `needs`, with the wind scaled to `hub_height` if that is given."""
    from ...formats.metocean.reader import read_record  # a stored record needs no Arrow or pandas

    return read_record(source, needs, hub_height)
