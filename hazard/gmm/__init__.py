"""Ground-motion models: the distribution of shaking, given an earthquake and a site.

>>> model = load_model("Sadigh97")
>>> scenario = Scenario(magnitude=6.5, rake_deg=0, rrup_km=[10, 50], vs30_m_s=800)
>>> model.predict(scenario, ["PGA", "SA(1.0)"]).median.round(3).tolist()
[[0.312, 0.05], [0.212, 0.044]]
"""

from hazard.gmm._measures import IntensityMeasure
from hazard.gmm._model import Component, GroundMotionModel, Prediction, caution_mixed_components
from hazard.gmm.built_in import BUILT_IN_MODELS
from hazard.gmm.lookup import load_model
from hazard.gmm.scenario import Scenario

__all__ = [
    "BUILT_IN_MODELS",
    "Component",
    "GroundMotionModel",
    "IntensityMeasure",
    "Prediction",
    "Scenario",
    "caution_mixed_components",
    "load_model",
]
