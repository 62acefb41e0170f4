"""The stages of a contour study: the fit, the contours, the load's surface and the design load."""

from ...configs.studies.contour import ResponseTable
from ...core.arrays import Array
from ...core.extremes.contours import CONTOURS
from ...core.extremes.design_load import DesignLoad, design_load, load_with_scatter
from ...core.extremes.fit_quality import FitQuality, fit_quality
from ...core.extremes.joint import JointModel
from ...core.extremes.joint_fit import Family, JointFit, fit_joint_model
from ...core.extremes.surfaces import LoadSurface, Surface
from ...formats.files.paths import one_file
from ..engine import task


@task("read the response table", reads_files=True)
def read_surface(source: ResponseTable, variables: tuple[str, str]) -> LoadSurface:
    from ...formats.extremes.response_table import read_response_table

    path = one_file(source.file, "response.file")
    surface, unit, warnings = read_response_table(path, variables, source.column, source)
    return LoadSurface(surface, unit, tuple(warnings), ("The load is interpolated linearly in its table.",))


@task("fit the joint model")
def fit_model(variables: tuple[str, str], data: Array, hours: Array, family: Family) -> JointFit:
    return fit_joint_model(variables, data[0], data[1], hours, family)


@task("judge the fit")
def judge_fit(
    model: JointModel, data: Array, hours: Array, probability: float, return_period: float
) -> FitQuality:
    return fit_quality(model, data, hours, probability, return_period)


@task("contours")
def draw_contours(model: JointModel, probability: float) -> dict[str, Array]:
    return {name: contour(model, probability) for name, contour in CONTOURS.items()}


@task("design load")
def find_design_load(
    model: JointModel, surface: Surface, contour: Array, probability: float, cut_out: float
) -> DesignLoad:
    return design_load(model, surface, contour, probability, cut_out)


@task("design load with scatter")
def find_load_with_scatter(model: JointModel, mean: Surface, std: Surface, probability: float) -> float:
    return load_with_scatter(model, mean, std, probability)
