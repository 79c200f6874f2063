"""The models that have a name.

A model with parameters is a frozen dataclass. Its fields of type float, int, bool, str or
`CoefficientTable` (or one of these or None) are the parameters, named as in OpenQuake; ``name`` and
the other attributes of `GroundMotionModel` are not. They are set by `dataclasses.replace`, and
checked in ``__post_init__``, which raises `InputError`.
"""

from collections.abc import Mapping
from types import ModuleType

from hazard.gmm import (
    _abrahamson_gulerce_2020,
    _abrahamson_silva_2008,
    _abrahamson_silva_kamai_2014,
    _akkar_2014,
    _akkar_bommer_2010,
    _akkar_cagnan_2010,
    _allen_2012,
    _atkinson_2015,
    _atkinson_boore_2003,
    _atkinson_boore_2006,
    _atkinson_macias_2009,
    _bc_hydro_2016,
    _bc_hydro_eshm20,
    _bindi_2011,
    _bindi_2014,
    _boore_2014,
    _boore_atkinson_2008,
    _campbell_2003,
    _campbell_bozorgnia_2008,
    _campbell_bozorgnia_2014,
    _cauzzi_2014,
    _cauzzi_faccioli_2008,
    _chiou_youngs,
    _eshm20,
    _garcia_2005,
    _idriss_2014,
    _kuehn_2020,
    _lanzano_2019,
    _lin_lee_2008,
    _montalva_2017,
    _parker_2020,
    _pezeshk_2011,
    _sabetta_pugliese_1996,
    _sadigh_1997,
    _share_2013,
    _si_midorikawa_1999,
    _somerville_2009,
    _swiss_2015,
    _toro_2002,
    _tusa_langer_2016,
    _youngs_1997,
    _zhao_2006,
    vertical,
)
from hazard.gmm._model import GroundMotionModel
from hazard.gmm._us_2014 import branches_of_2014
from hazard.gmm.coefficients import PublishedModel
from hazard.gmm.regional import baikal_model
from hazard.gmm.russian_relations import (
    IrkutskRelation,
    LinearMacroseismicField,
    MacroseismicField,
    Steinberg1993,
)

# In the order in which their models are listed. A module's BRANCHES are further names of them.
_ACTIVE_CRUST = (
    _abrahamson_silva_2008, _boore_atkinson_2008, _campbell_bozorgnia_2008, _chiou_youngs,
    _abrahamson_silva_kamai_2014, _boore_2014, _campbell_bozorgnia_2014, _idriss_2014,
    _sadigh_1997, _cauzzi_faccioli_2008, _cauzzi_2014, _atkinson_2015, vertical,
)  # fmt: skip
_EUROPE_AND_MIDDLE_EAST = (
    _akkar_bommer_2010, _akkar_cagnan_2010, _akkar_2014, _bindi_2014, _eshm20,
    _sabetta_pugliese_1996, _bindi_2011, _lanzano_2019, _tusa_langer_2016, _swiss_2015,
)  # fmt: skip
_SUBDUCTION = (
    _abrahamson_gulerce_2020, _kuehn_2020, _parker_2020, _bc_hydro_2016, _bc_hydro_eshm20,
    _montalva_2017, _zhao_2006, _si_midorikawa_1999, _atkinson_boore_2003, _atkinson_macias_2009,
    _youngs_1997, _lin_lee_2008, _garcia_2005,
)  # fmt: skip
_STABLE_CONTINENTS = (
    _campbell_2003, _pezeshk_2011, _toro_2002, _share_2013, _atkinson_boore_2006, _allen_2012,
    _somerville_2009,
)  # fmt: skip
_MODULES = (*_ACTIVE_CRUST, *_EUROPE_AND_MIDDLE_EAST, *_SUBDUCTION, *_STABLE_CONTINENTS)


def _forms_in(module: ModuleType) -> list[GroundMotionModel]:
    """Every model that a module defines, with its default parameters."""
    return [
        form()
        for name, form in vars(module).items()
        if isinstance(form, type) and issubclass(form, PublishedModel) and form.table
        if form.__module__ == module.__name__ and not name.startswith("_")
    ]


def _named(name: str, model: GroundMotionModel) -> GroundMotionModel:
    vars(model).update(name=name, openquake_name=name)
    return model


BUILT_IN_MODELS: tuple[GroundMotionModel, ...] = (
    *(model for module in _MODULES for model in _forms_in(module)),
    baikal_model("repi"),
    baikal_model("rjb"),
    Steinberg1993(),
    IrkutskRelation(),
    MacroseismicField(),
    LinearMacroseismicField(),
)

# Further names, such as OpenQuake's for a model with certain parameters. They are not listed.
ALIASES: Mapping[str, GroundMotionModel] = {
    # Vs30 chooses between this model's two equations, which are often named apart.
    "Sadigh97_rock": _sadigh_1997.Sadigh1997(),
    "Sadigh97_soil": _sadigh_1997.Sadigh1997(),
    **{
        name: _named(name, model)
        for module in _MODULES
        for name, model in vars(module).get("BRANCHES", {}).items()
    },
    **{
        name: _named(name, branch)
        for model in BUILT_IN_MODELS
        if model.name in ("ASK14", "BSSA14", "CB14", "CY14", "Idriss2014")
        for name, branch in branches_of_2014(model).items()
    },
}


def has_parkers_basin(model: GroundMotionModel) -> bool:
    """Whether a model is a form of Parker's that has the basin term."""
    return isinstance(model, _parker_2020.ParkerEtAl2020SInter) and "z2p5_km" in model.needs
