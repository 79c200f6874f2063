"""A small library with the interface of ``openquake.hazardlib``, and models of closed form."""

import importlib
import os
import sys
from contextlib import contextmanager

from hazard.gmm import _hazardlib

MODELS = """
import enum
from pathlib import Path
import numpy as np

registry = {}
IMC = enum.Enum("IMC", "GEOMETRIC_MEAN GREATER_OF_TWO_HORIZONTAL VERTICAL_TO_HORIZONTAL_RATIO")
def PGA(): pass
def SA(): pass


class Plain:
    DEFINED_FOR_INTENSITY_MEASURE_TYPES = {PGA, SA}
    DEFINED_FOR_INTENSITY_MEASURE_COMPONENT = IMC.GEOMETRIC_MEAN
    REQUIRES_RUPTURE_PARAMETERS = {"mag"}
    REQUIRES_DISTANCES = {"rrup"}
    REQUIRES_SITES_PARAMETERS = set()

    def __init_subclass__(cls):
        registry[cls.__name__] = cls

    def __init__(self, shift=0.0, **anything):
        self.shift = shift

    def term(self, ctx):
        return 0

    def compute(self, ctx, imts, mean, sig, tau, phi):
        [magnitude] = np.unique(ctx.mag)
        for index, imt in enumerate(imts):
            if imt.startswith("SA") and not 0.1 <= float(imt[3:-1]) <= 2:
                raise KeyError(imt)
            mean[index] += magnitude - 4 - 1.3 * np.log(ctx.rrup + 10) + self.shift + self.term(ctx)
            sig[index] += 0.6


class Larger(Plain):
    DEFINED_FOR_INTENSITY_MEASURE_COMPONENT = IMC.GREATER_OF_TWO_HORIZONTAL
    non_verified = True


class BooreAtkinson2008(Plain):
    pass


class Tabled(Plain):
    def __init__(self, gmpe_table):
        self.shift = float(Path(gmpe_table).read_text())


class OfGeology(Plain):
    REQUIRES_SITES_PARAMETERS = {"geology", "xvf", "vs30"}

    def term(self, ctx):
        return 0.5 * (ctx.geology == b"HOLOCENE") + 0.01 * ctx.xvf - 0.5 * np.log(ctx.vs30 / 760)


class Forgetful(Plain):
    def term(self, ctx):
        return 0.01 * ctx.hypo_depth


class Overwriting(Plain):
    def term(self, ctx):
        ctx.rrup += 10
        return 0


class Stepped(Plain):
    def term(self, ctx):
        return -1.0 * (ctx.rrup > 30)


class Shifted(Plain):
    weights_signs = [(0.25, -1.0), (0.5, 0.0), (0.25, 1.0)]

    def compute(self, ctx, *rest):
        super().compute(ctx, *rest)
        return np.full(len(ctx), 0.4)


class OfBasin(Plain):
    REQUIRES_SITES_PARAMETERS = {"z1pt0"}

    def term(self, ctx):
        return ctx.z1pt0 / 1000


class EstimatingBasin(OfBasin):
    def term(self, ctx):
        return np.where(ctx.z1pt0 == -999, 300, ctx.z1pt0) / 1000


class Directive(Plain):
    REQUIRES_DISTANCES = {"rrup", "rcdpp"}


class Ratio(Plain):
    DEFINED_FOR_INTENSITY_MEASURE_COMPONENT = IMC.VERTICAL_TO_HORIZONTAL_RATIO


class Conditional(Plain):
    conditional = True


class OfMedian(Plain):
    def compute(self, ctx, imts, mean, sig, tau, phi):
        super().compute(ctx, imts, mean, sig, tau, phi)
        sig[:] = 0


def neutral_modifier(): pass
class ModifiableGMPE(Plain):
    pass


class Holed(Plain):
    def term(self, ctx):
        return np.sqrt(7 - ctx.mag)


registry["Plain"] = Plain
registry["PlainHigh"] = lambda: Plain(shift=1.0)
"""
FILES = {
    "__init__.py": "",
    "baselib.py": "__version__ = '{version}'",
    "hazardlib/__init__.py": "",
    "hazardlib/imt.py": "from_string = str",
    "hazardlib/site.py": "site_param_dt = dict(vs30=float, xvf=float, z1pt0=float, geology='S20')",
    "hazardlib/gsim/__init__.py": "",
}


def _forget():
    for name in [name for name in sys.modules if name.partition(".")[0] == "openquake"]:
        del sys.modules[name]
    _hazardlib._gsim.cache_clear()
    importlib.invalidate_caches()


@contextmanager
def installed(folder, monkeypatch, version="1.0"):
    """The library, for this process and for those that it starts."""
    texts = {name: text.replace("{version}", version) for name, text in FILES.items()}
    for name, text in {**texts, "hazardlib/gsim/base.py": MODELS}.items():
        path = folder / version / "openquake" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    with monkeypatch.context() as patch:
        patch.syspath_prepend(folder / version)
        patch.setenv("PYTHONPATH", str(folder / version), prepend=os.pathsep)
        _forget()
        try:
            yield
        finally:
            _forget()
