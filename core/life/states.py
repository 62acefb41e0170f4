"""From a turbine's periods and the site's record to the sea states that the turbine lived through."""

from dataclasses import dataclass, fields, replace

import numpy as np

from ..arrays import Array
from ..metocean.record import MetoceanRecord
from .scada import Operation, time_within

_WIND_BIN = 1.0
# Periods in one sea share a cell unless they are half of these from its mean: m/s, and degrees.
_WIND_CELL, _SECTOR = 3.0, 45.0
_LEAST_INTENSITY = 0.01
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Seas:
    """Rows of the site's record, each holding from its own time until its `end`, in seconds since 1970."""

    rows: MetoceanRecord
    start: Array
    end: Array

    def between(self, begin: int, end: int) -> "Seas":
        part = slice(np.searchsorted(self.end, begin, side="right"), np.searchsorted(self.start, end))
        return Seas(
            self.rows.select(part), np.maximum(self.start[part], begin), np.minimum(self.end[part], end)
        )

    def at(self, time: Array) -> Array:
        """The row that holds at each time, or −1."""
        row = np.searchsorted(self.start, time, side="right") - 1
        return np.where(time < np.r_[self.end, 0][row], row, -1)


def seas_of(record: MetoceanRecord) -> Seas:
    """A scatter table has no times, and so no sea at any."""
    if record.time is None:
        return Seas(record.select(slice(0)), np.zeros(0, np.int64), np.zeros(0, np.int64))
    start = record.time.astype("datetime64[s]").astype(np.int64)
    step = np.rint(3600 * np.r_[record.hours[1:], record.hours[-1]]).astype(np.int64)
    return Seas(record.select(slice(None)), start, np.minimum(start + step, np.r_[start[1:], 2**40]))


def lived_states(periods: Operation, seas: Seas, climate: MetoceanRecord | None) -> list[MetoceanRecord]:
    """The site's record supplies what a period lacks. Where it has no row then, `climate` lends a sea."""
    row = seas.at(periods.start)
    timed, parts = row >= 0, []
    if timed.any():
        parts += _states(periods.select(timed), seas.rows, row[timed], turn=False)
    if not timed.all():
        assert climate is not None
        others = periods.select(~timed)
        parts += _states(others, climate, _lent(others, climate), turn=True)
    return parts


def lending_climate(record: MetoceanRecord) -> MetoceanRecord:
    """Without its last calendar year, if a year remains: the seas that it lends then outlast each new day."""
    if record.time is not None:
        years = record.time.astype("datetime64[Y]")
        if (earlier := record.select(years < years[-1])).years >= 0.99:
            return earlier
    return record.select(slice(None))


def gap_states(periods: Operation, seas: Seas) -> list[MetoceanRecord]:
    """The site's own wind and waves, for as long as no period covers them."""
    covered = time_within(periods.start, periods.end, seas.start, seas.end)
    left = seas.end - seas.start - covered
    if not (rows := left > 0.5).any():
        return []
    return [replace(seas.rows.select(rows), hours=left[rows] / 3600, time=None)]


def _lent(periods: Operation, climate: MetoceanRecord) -> Array:
    """For each period a row of `climate` with about its wind. The hours sweep evenly through their waves."""
    bins = (climate["wind_speed"] / _WIND_BIN).astype(int)
    order = np.lexsort((climate["hs"], bins))
    total = np.r_[0, np.cumsum(climate.hours[order])]
    present, first = np.unique(bins[order], return_index=True)
    bounds = total[np.r_[first, len(order)]]
    has_wind = ~np.isnan(periods.wind_speed)
    own = np.floor(np.nan_to_num(periods.wind_speed) / _WIND_BIN)
    nearest = np.searchsorted((present[1:] + present[:-1]) / 2, own, side="right")
    low, high = np.where(has_wind, bounds[nearest], 0), np.where(has_wind, bounds[nearest + 1], total[-1])
    position = low + (high - low) * (periods.start // 3600 * _GOLDEN % 1)
    return order[np.minimum(np.searchsorted(total, position, side="right"), len(order)) - 1]


def _states(periods: Operation, record: MetoceanRecord, row: Array, turn: bool) -> list[MetoceanRecord]:
    """Those with a turbulence of their own, and those without. `turn` turns the seas with the wind."""
    speed, direction = (
        np.where(np.isnan(own), record[name][row], own)
        for name, own in (("wind_speed", periods.wind_speed), ("wind_direction", periods.wind_direction))
    )
    # An anemometer that shows next to no turbulence does not measure it.
    has_std = periods.wind_std > _LEAST_INTENSITY * periods.wind_speed
    assumed = record.wind_direction_assumed & np.isnan(periods.wind_direction) & ~has_std
    found = []
    for part in (has_std, assumed, ~has_std & ~assumed):
        if not part.any():
            continue
        std = periods.wind_std[part] if part is has_std else None
        first, wind = _load_cases(periods.select(part), row[part], speed[part], direction[part], std)
        seas = record.select(row[part][first])
        turned = {
            each.name: (values + wind["wind_direction"] - seas["wind_direction"]) % 360
            for each in fields(seas)
            if turn
            and "direction" in each.name
            and isinstance(values := getattr(seas, each.name), np.ndarray)
        }
        cleared = {"time": None, "wind_std": None, "wind_direction_assumed": part is assumed}
        found.append(replace(seas, **turned | cleared | wind))
    return found


def _load_cases(
    periods: Operation, sea: Array, speed: Array, direction: Array, std: Array | None
) -> tuple[Array, dict[str, Array]]:
    """Two load cases for each cell of like periods: one period of each, and their wind, hours and state.

    They are Gauss's points for the turbulence, or without it the wind speed, and so keep its first three
    moments. The other variables follow it by regression. One or two periods stay as they are.
    """
    seconds = periods.seconds.astype(float)

    def mean(values: Array, group: Array) -> Array:
        return np.bincount(group, seconds * values) / np.bincount(group, seconds)

    _, leader, group = np.unique(2 * sea + (periods.producing > 0), return_index=True, return_inverse=True)
    direction = direction[leader][group] + (direction - direction[leader][group] + 180) % 360 - 180
    offsets = (
        np.rint((x - mean(x, group)[group]) / size) + 50
        for x, size in ((speed, _WIND_CELL), (direction, _SECTOR))
    )
    keys = (group * 100 + next(offsets)) * 100 + next(offsets)
    _, first, cell = np.unique(keys, return_index=True, return_inverse=True)

    leading = speed if std is None else std.astype(float)
    deviation = leading - mean(leading, cell)[cell]
    spread = np.sqrt(mean(deviation**2, cell))
    varies = spread > 1e-4
    standard = deviation / np.where(varies, spread, np.inf)[cell]
    skew = mean(standard**3, cell)
    points = varies * (skew / 2 + np.sqrt(1 + skew**2 / 4) * np.array([[-1], [1]]))
    upper = varies * (0.5 - skew / (2 * np.sqrt(4 + skew**2)))
    hours = np.array([1 - upper, upper]) * np.bincount(cell, seconds) / 3600
    kept = hours > 0

    def at_points(values: Array) -> Array:
        # Rounded, so that a cell of equal winds stays on its side of cut-in and cut-out.
        return np.round(mean(values, cell) + mean(standard * values, cell) * points, 6)[kept]

    wind = {
        "hours": hours[kept],
        "wind_speed": at_points(speed).clip(0),
        "wind_direction": at_points(direction) % 360,
        "producing": at_points(periods.producing).clip(0, 1),
    }
    return np.array([first, first])[kept], wind | ({} if std is None else {"wind_std": at_points(std)})
