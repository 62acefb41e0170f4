"""The failure rates of blades and tower in a loss study: typed, or from its fragility study."""

from ...configs.studies.loss import Blades, LossStudy, Tower
from ...configs.validation import suggestion
from ...core.errors import InputError
from ...core.risk.analysis import OWN_SIZE
from ...core.risk.loss_analysis import StormRate


def storm_rates(study: LossStudy) -> tuple[StormRate, StormRate, float | None, list[str]]:
    """The blades' rate, the tower's, the confidence of their intervals, and warnings."""
    components, warnings, confidence = {}, [], None
    size = study.sample_size or OWN_SIZE
    if study.fragility:
        from .fragility import analyse

        analysis = analyse(study.fragility, [size])
        components, confidence = analysis.components, study.fragility.bootstrap.confidence
        warnings += [f"Fragility: {text}" for text in analysis.warnings]

    def rate_of(name: str, part: Blades | Tower) -> StormRate:
        component = components.get(part.curve)
        if component is None:
            if part.rate is None or (components and part.curve != name):
                raise InputError(
                    f"`fragility` has no component `{part.curve}`. {suggestion(part.curve, components)} Set "
                    f"`{name}.curve` to one, or type `{name}.rate`."
                )
            return StormRate(part.rate, part.dispersion)
        if component.estimate.rate is None:
            raise InputError(
                "`fragility` gives no annual rates: set its `data.intensity`, and for wind_speed or hs its "
                "`hazard`."
            )
        if part.rate is not None:
            warnings.append(f"The typed `{name}.rate` is NOT used: the fragility study's takes its place.")
        return StormRate(component.estimate.rate, part.dispersion, component, size)

    blades, tower = rate_of("blades", study.blades), rate_of("tower", study.tower)
    if components and not (blades.component or tower.component):
        raise InputError(
            "no rate is taken from `fragility`: set `tower.curve` or `blades.curve` to one of "
            f"{', '.join(components)}."
        )
    support = components["support"].estimate.rate if "support" in components else None
    if support and support > 1.1 * tower.rate:
        warnings.append(
            f"The loss leaves out the monopile, with which the support fails {support:.2g} times a year "
            f"rather than {tower.rate:.2g}. Set `tower.curve: support`, and add the pile to `tower.cost`."
        )
    return blades, tower, confidence, warnings
