"""Modifiers of any model, under our names and as OpenQuake's wrapping models state them."""

from collections.abc import Callable, Mapping
from typing import Any

from hazard._errors import InputError
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import GroundMotionModel
from hazard.gmm._parameters import listed
from hazard.gmm.average_sa import AVERAGING, AverageSA
from hazard.gmm.derived import ADJUSTMENTS, Adjusted, ByMeasure, Mixture, labelled

Parameters = Mapping[str, Any]
Find = Callable[[str, Parameters], GroundMotionModel]

# The methods of ModifiableGMPE that need only the median and the total sigma: the name of each
# one's argument, and our name for it.
_METHODS = {
    "set_scale_median_scalar": ("scaling_factor", "median_factor"),
    "set_scale_median_vector": ("scaling_factor", "median_factor"),
    "set_scale_total_sigma_scalar": ("scaling_factor", "sigma_factor"),
    "set_scale_total_sigma_vector": ("scaling_factor", "sigma_factor"),
    "add_delta_to_total_std_scalar": ("delta", "sigma_delta"),
    "add_delta_to_total_std_vector": ("delta", "sigma_delta"),
    "set_fixed_total_sigma": ("total_sigma", "total_sigma"),
}


def without_modifiers(parameters: Parameters) -> dict[str, Any]:
    """The parameters that are a model's own."""
    modifiers = (*ADJUSTMENTS, *AVERAGING, "mixture_model")
    return {key: value for key, value in parameters.items() if key not in modifiers}


def with_modifiers(model: GroundMotionModel, modifiers: Parameters) -> GroundMotionModel:
    """The model adjusted, then averaged over periods, then as a mixture of sigmas."""
    model = Adjusted.of(model, [item for item in modifiers.items() if item[0] in ADJUSTMENTS])
    if averaging := {key: modifiers[key] for key in AVERAGING if key in modifiers}:
        periods_s = averaging.pop("avg_periods", [])
        if not isinstance(periods_s, list) or (periods_s and averaging.keys() - {"corr_func"}):
            raise InputError("give either a list of avg_periods, or t_low, t_high and n_per")
        model = AverageSA(model, tuple(periods_s), **averaging)
    if "mixture_model" not in modifiers:
        return model
    match modifiers["mixture_model"]:
        case {"factors": list(factors), "weights": list(weights), **rest} if (
            len(factors) == len(weights) and not rest
        ):
            parts = [Adjusted.of(model, [("sigma_factor", factor)]) for factor in factors]
            label = labelled(model.name, listed({"mixture_model": modifiers["mixture_model"]}))
            return Mixture(label, tuple(zip(map(_weight, weights), parts, strict=True)))
    raise InputError("mixture_model needs a list of factors of sigma, and as many weights")


def _modifiable(parameters: Parameters, find: Find) -> GroundMotionModel:
    changes = []
    for method, arguments in parameters.items():
        if method == "gmpe":
            continue
        if method not in _METHODS:
            raise InputError(f"the modifier {method} is not built in")
        argument, ours = _METHODS[method]
        if not isinstance(arguments, Mapping) or set(arguments) != {argument}:
            raise InputError(f"{method} takes one argument, {argument}")
        changes.append((ours, arguments[argument]))
    return Adjusted.of(_single(find(*_named(parameters.get("gmpe"), "gmpe"))), changes)


def _averaged_poes(parameters: Parameters, find: Find) -> GroundMotionModel:
    weighted = []
    for branch, table in parameters.items():
        name, given = _named(table, branch)
        own = {key: value for key, value in given.items() if key != "weight"}
        weighted.append((_weight(given.get("weight")), find(name, own)))
    return Mixture.of(weighted)


def _by_measure(parameters: Parameters, find: Find) -> GroundMotionModel:
    return ByMeasure(
        tuple(
            (IntensityMeasure.parse(imt), _single(find(*_named(table, imt))))
            for imt, table in parameters.items()
        )
    )


def _average_sa(required: str, **defaults: str) -> Callable[[Parameters, Find], GroundMotionModel]:
    def wrapper(parameters: Parameters, find: Find) -> GroundMotionModel:
        for key in {"gmpe_name", required} - set(parameters):
            raise InputError(f"{key} is missing; add it")
        averaging = {key: value for key, value in parameters.items() if key in AVERAGING}
        own = {key: parameters[key] for key in parameters if key not in (*AVERAGING, "gmpe_name")}
        base = _single(find(str(parameters["gmpe_name"]), own))
        return with_modifiers(base, defaults | averaging)

    return wrapper


def _named(table: Any, key: str) -> tuple[str, Parameters]:
    if isinstance(table, Mapping) and len(table) == 1:
        [(name, parameters)] = table.items()
        if isinstance(parameters, Mapping):
            return name, parameters
    raise InputError(f"{key} must name one model, as in {key}.BooreEtAl2014 = {{}}")


def _single(model: GroundMotionModel) -> GroundMotionModel:
    """Within another model OpenQuake makes one normal distribution of a mixture, in its own way."""
    if len(model.parts) > 1:
        raise InputError(f"{model.name} is a mixture, and modifying one is not built in")
    return model


def _weight(value: Any) -> float:
    if type(value) not in (int, float) or not 0 <= value <= 1:
        raise InputError("each model of a mixture needs a weight from 0 to 1")
    return float(value)


# In classical hazard OpenQuake averages the probabilities of AvgGMPE too, and not its medians.
WRAPPERS: Mapping[str, Callable[[Parameters, Find], GroundMotionModel]] = {
    "ModifiableGMPE": _modifiable,
    "MultiGMPE": _by_measure,
    "AvgGMPE": _averaged_poes,
    "AvgPoeGMPE": _averaged_poes,
    "GenericGmpeAvgSA": _average_sa("avg_periods", corr_func="none"),
    "GmpeIndirectAvgSA": _average_sa("corr_func"),
}
