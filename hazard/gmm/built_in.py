"""The models that have a name.

A model with parameters is a frozen dataclass. Its fields of type float, int, bool or str (or one
of these or None) are the parameters, named as in OpenQuake; ``name`` and the other attributes of
`GroundMotionModel` are not. They are set by `dataclasses.replace`, and checked in
``__post_init__``, which raises `InputError`.
"""

from collections.abc import Mapping
from types import ModuleType

from hazard.gmm import (
    _abrahamson_gulerce_2020,
    _akkar_2014,
    _allen_2012,
    _atkinson_boore_2003,
    _atkinson_boore_2006,
    _bc_hydro_2016,
    _bindi_2014,
    _cauzzi_2014,
    _eshm20,
    _idriss_2014,
    _kuehn_2020,
    _parker_2020,
    _somerville_2009,
    _swiss_2015,
    _youngs_1997,
)
from hazard.gmm._abrahamson_silva_2008 import AbrahamsonSilva2008
from hazard.gmm._abrahamson_silva_kamai_2014 import AbrahamsonSilvaKamai2014
from hazard.gmm._akkar_bommer_2010 import AkkarBommer2010
from hazard.gmm._boore_2014 import Boore2014
from hazard.gmm._boore_atkinson_2008 import BooreAtkinson2008
from hazard.gmm._campbell_2003 import Campbell2003
from hazard.gmm._campbell_bozorgnia_2008 import CampbellBozorgnia2008
from hazard.gmm._campbell_bozorgnia_2014 import CampbellBozorgnia2014
from hazard.gmm._cauzzi_faccioli_2008 import CauzziFaccioli2008
from hazard.gmm._chiou_youngs import ChiouYoungs2008, ChiouYoungs2014
from hazard.gmm._model import GroundMotionModel
from hazard.gmm._pezeshk_2011 import Pezeshk2011
from hazard.gmm._sabetta_pugliese_1996 import SabettaPugliese1996
from hazard.gmm._sadigh_1997 import Sadigh1997
from hazard.gmm._toro_2002 import Toro2002
from hazard.gmm._zhao_2006 import Zhao2006Crust, Zhao2006Interface, Zhao2006Slab
from hazard.gmm.coefficients import PublishedModel
from hazard.gmm.regional import baikal_model
from hazard.gmm.russian_relations import (
    IrkutskRelation,
    LinearMacroseismicField,
    MacroseismicField,
    Steinberg1993,
)


def _forms_in(*modules: ModuleType) -> list[GroundMotionModel]:
    """Every model that these modules define, with its default parameters."""
    return [
        form()
        for module in modules
        for name, form in vars(module).items()
        if isinstance(form, type) and issubclass(form, PublishedModel)
        if form.__module__ == module.__name__ and not name.startswith("_")
    ]


def _named(name: str, model: GroundMotionModel) -> GroundMotionModel:
    vars(model).update(name=name, openquake_name=name)
    return model


BUILT_IN_MODELS: tuple[GroundMotionModel, ...] = (
    AbrahamsonSilva2008(),
    BooreAtkinson2008(),
    CampbellBozorgnia2008(),
    ChiouYoungs2008(),
    AbrahamsonSilvaKamai2014(),
    Boore2014(),
    CampbellBozorgnia2014(),
    ChiouYoungs2014(),
    AkkarBommer2010(),
    CauzziFaccioli2008(),
    Sadigh1997(),
    SabettaPugliese1996(),
    Zhao2006Crust(),
    Zhao2006Interface(),
    Zhao2006Slab(),
    Campbell2003(),
    Pezeshk2011(),
    Toro2002(),
    *_forms_in(_idriss_2014, _akkar_2014, _bindi_2014, _cauzzi_2014, _eshm20),
    *_forms_in(_abrahamson_gulerce_2020, _kuehn_2020, _parker_2020),
    *_forms_in(_bc_hydro_2016, _atkinson_boore_2003, _youngs_1997),
    *_forms_in(_atkinson_boore_2006, _allen_2012, _somerville_2009, _swiss_2015),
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
    "Sadigh97_rock": Sadigh1997(),
    "Sadigh97_soil": Sadigh1997(),
    **{
        name: _named(name, model)
        for module in (
            _abrahamson_gulerce_2020,
            _atkinson_boore_2006,
            _eshm20,
            _kuehn_2020,
            _parker_2020,
        )
        for name, model in module.BRANCHES.items()
    },
}
