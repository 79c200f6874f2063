"""Our inputs under OpenQuake's names, and trials that find out how one of its models takes them."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from hazard._errors import InputError
from hazard._units import Floats
from hazard.gmm._hazardlib import Gsim
from hazard.gmm._measures import IntensityMeasure
from hazard.gmm.scenario import SITE_PREFIX

UNKNOWN = -999  # how OpenQuake writes an unknown depth
BASINS = {"z1pt0": "z1_m", "z2pt5": "z2p5_km"}
_DISTANCES = {name: f"{name}_km" for name in ("rrup", "rjb", "rx", "ry0", "rhypo", "repi")}
_OURS = {
    "mag": "magnitude", "rake": "rake_deg", "dip": "dip_deg", "ztor": "ztor_km",
    "width": "width_km", "hypo_depth": "hypo_depth_km", **_DISTANCES,
    "vs30": "vs30_m_s", "vs30measured": "vs30_measured", **BASINS,
    "backarc": "backarc", "region": "region", "lon": "site_longitude", "lat": "site_latitude",
}  # fmt: skip
# What is made of other inputs. OpenQuake, too, sets rvolc, the path in a volcanic zone, to 0.
_MADE_OF = {"zbot": ("ztor_km", "width_km", "dip_deg"), "rvolc": ()}

# An ordinary earthquake and site. Any other number is 1, and a class is one that codes have.
_ORDINARY: dict[str, Any] = {
    "rake": 0, "dip": 60, "ztor": 5, "width": 12, "hypo_depth": 10, "zbot": 15, "rvolc": 0,
    **dict.fromkeys(_DISTANCES, 40), "z1pt0": 200, "z2pt5": 4, "backarc": 0,
    "region": 0, "siteclass": "B", "ec8": "B", "ec8_p18": "B1", "geology": "CENOZOIC",
}  # fmt: skip
# Some models refuse a magnitude or a Vs30, so the first pair that a model takes is used.
_MAGNITUDES_AND_VS30 = tuple(product((6.5, 7.5, 8.5, 5.0), (500.0, 760.0, 800.0, 600.0, 3000.0)))
# Some read another input where they extrapolate their spectrum.
_SPECTRUM_ENDS = (IntensityMeasure("SA", 0.01), IntensityMeasure("SA", 10.0))
_ABSENT = re.compile(r"has no attribute '?(\w+)|no field of name (\w+)")

_SWEEP_KM = np.expm1(np.linspace(0, np.log(501), 600))
# A second difference of ln motion along the sweep. Bends give a third of this at most.
_STEP = 0.03


def needs_of(names: Collection[str]) -> tuple[str, ...]:
    """Our inputs from which these of OpenQuake's are made."""
    ours = (_MADE_OF.get(name, (_OURS.get(name, SITE_PREFIX + name),)) for name in names)
    return tuple(dict.fromkeys(name for several in ours for name in several))


def translated(ours: Mapping[str, Floats], names: Collection[str]) -> dict[str, Floats]:
    """Rows of these of OpenQuake's inputs, from rows of ours."""
    theirs = {name: ours[needs_of([name])[0]] for name in names if name not in _MADE_OF}
    for name in BASINS.keys() & names:
        theirs[name] = np.nan_to_num(theirs[name], nan=UNKNOWN)
    if "zbot" in names:
        theirs["zbot"] = ours["ztor_km"] + ours["width_km"] * np.sin(np.radians(ours["dip_deg"]))
    if "rvolc" in names:
        theirs["rvolc"] = np.zeros_like(ours["magnitude"])
    return theirs


@dataclass(frozen=True)
class Trial:
    """The inputs that a model reads, and a magnitude, Vs30 and measures at which it works."""

    names: tuple[str, ...]
    magnitude: float
    vs30_m_s: float
    imts: tuple[IntensityMeasure, ...]

    @classmethod
    def of(cls, gsim: Gsim, imts: Sequence[IntensityMeasure]) -> "Trial":
        """Try a model. An input that it reads and has not declared is added to the others."""
        model = gsim.model
        of_site = sorted(model.REQUIRES_SITES_PARAMETERS)
        others = sorted({*model.REQUIRES_RUPTURE_PARAMETERS, *model.REQUIRES_DISTANCES})
        names = list(dict.fromkeys(["mag", *others, *of_site]))
        failures = [f"{gsim.name} predicts no measure that is known here"]
        while True:
            _require_known(gsim, [name for name in names if name not in of_site])
            for magnitude, vs30_m_s in _MAGNITUDES_AND_VS30:
                trial = cls(tuple(names), magnitude, vs30_m_s, ())
                failed = {imt: trial.failure(gsim, imt) for imt in (*imts, *_SPECTRUM_ENDS)}
                failures += [failed[imt] for imt in imts]
                absent = {a or b for text in failed.values() for a, b in _ABSENT.findall(text)}
                absent = {name for name in absent if name in _OURS or gsim.is_of_site(name)}
                if absent := absent - set(names):
                    names += sorted(absent)
                    of_site += filter(gsim.is_of_site, absent)
                    break
                if working := tuple(imt for imt in imts if not failed[imt]):
                    return replace(trial, imts=working)
            else:
                raise InputError(failures[-1])

    def failure(self, gsim: Gsim, imt: IntensityMeasure) -> str:
        """Why the model cannot predict a measure; nothing if it can."""
        try:
            mean, sigma = self._results(gsim, [imt], mag=[self.magnitude] * 3)
        except InputError as error:
            return str(error)
        return "" if mean.any() or sigma.any() else f"{gsim.name} gives nothing for {imt}"

    def has_scatter(self, gsim: Gsim) -> bool:
        """Whether it gives a sigma. Some models are of the median alone."""
        return all(
            self._results(gsim, [imt], mag=[self.magnitude] * 3)[1].all() for imt in self.imts
        )

    def swept(self, gsim: Gsim, imts: Sequence[IntensityMeasure]) -> Floats:
        """The results from the source outwards and then downwards, as ``[..., 2, point]``."""
        fixed = np.full_like(_SWEEP_KM, _ORDINARY["rrup"])
        distance_km, depth_km = np.append(_SWEEP_KM, fixed), np.append(fixed / 4, _SWEEP_KM / 3)
        inputs = {
            **dict.fromkeys(("rjb", "repi", "rx"), distance_km),
            **dict.fromkeys(("rrup", "rhypo"), np.hypot(distance_km, _ORDINARY["ztor"])),
            "ry0": 0.0,
            "hypo_depth": depth_km,
        }
        return self._results(gsim, imts, **inputs).reshape(-1, 2, len(_SWEEP_KM))

    def is_smooth(self, gsim: Gsim) -> bool:
        """Whether it has a value at every distance and depth, and no step between them."""
        with suppress(InputError), np.errstate(all="ignore"):
            return bool((np.abs(np.diff(self.swept(gsim, self.imts), 2)) < _STEP).all())
        return False

    def basins_without_estimate(self, gsim: Gsim) -> set[str]:
        """Our names of the depths for which the model would take `UNKNOWN` as a true value."""
        names = set()
        for name in BASINS.keys() & self.names:
            with suppress(InputError):
                depths = {name: [UNKNOWN, UNKNOWN + 0.001, UNKNOWN + 0.002]}
                at, near, farther = self._results(gsim, self.imts, **depths).T
                goes_on = np.allclose(at - near, near - farther, rtol=0.01, atol=1e-13)
                if np.isfinite(at).all() and ((at == near).all() or not goes_on):
                    continue
            names.add(BASINS[name])
        return names

    def _results(self, gsim: Gsim, imts: Sequence[IntensityMeasure], **changed: Any) -> Floats:
        given = {**_ORDINARY, "mag": self.magnitude, "vs30": self.vs30_m_s, **changed}
        count = max(np.size(values) for values in changed.values())
        inputs = {
            name: np.broadcast_to(given.get(name, "A" if gsim.is_text(name) else 1.0), count)
            for name in self.names
        }
        return np.array(gsim.compute(inputs, imts))


def _require_known(gsim: Gsim, names: Sequence[str]) -> None:
    if unknown := [name for name in names if name not in _OURS and name not in _MADE_OF]:
        raise InputError(
            f"OpenQuake's {gsim.name} needs {', '.join(unknown)} of each rupture, which the bridge "
            "does not compute; choose another model"
        )
