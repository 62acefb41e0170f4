"""Fitting the joint model to dataset D and drawing its highest density contour, beside virocon."""

import numpy as np
from rows import Row, best_time, reference_file

from mudline.core.extremes.contours import highest_density
from mudline.core.extremes.joint_fit import fit_joint_model

TARGET = 10
PROBABILITY = 1 / (50 * 365.25 * 24)
DATASET = "data/ec-benchmark/ec-benchmark_dataset_D.txt.gz"


def ours(data: np.ndarray) -> np.ndarray:
    fit = fit_joint_model(("wind_speed", "hs"), *data.T, np.ones(len(data)), "exponentiated-weibull")
    return highest_density(fit.model, PROBABILITY).max(axis=1)


def virocons(data: np.ndarray) -> np.ndarray:
    from virocon import GlobalHierarchicalModel, HighestDensityContour, get_OMAE2020_V_Hs

    distributions, fits, _ = get_OMAE2020_V_Hs()
    model = GlobalHierarchicalModel(distributions)
    model.fit(data, fits)
    # Given limits spare it a search by sampling, and its grid is the coarsest that is right to 1%.
    contour = HighestDensityContour(model, PROBABILITY, limits=[(0, 40), (0, 25)], deltas=[0.25, 0.125])
    return contour.coordinates.max(axis=0)


def measure() -> list[Row]:
    data = np.loadtxt(reference_file(DATASET), delimiter=";", skiprows=1, usecols=(1, 2))
    difference = np.abs(ours(data) / virocons(data) - 1).max()
    if not difference < 0.01:
        raise AssertionError(f"the contour's maxima differ from virocon's by {difference:.1%}")
    own, peer = best_time(lambda: ours(data)), best_time(lambda: virocons(data), 3)
    work = "Contour fit and highest density contour, dataset D"
    return [
        Row(work, "virocon", own, peer, f"{TARGET}×", peer >= TARGET * own, f"maxima within {difference:.1%}")
    ]


if __name__ == "__main__":
    print(*measure(), sep="\n")
