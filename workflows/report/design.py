"""How an earthquake, and the ground and component of a spectrum, are put in words."""

import numpy as np

from hazard.design import Basis, DesignEarthquake, Distance
from hazard.gmm import Component
from workflows.report.content import Language


def earthquake_text(earthquake: DesignEarthquake, say: Language) -> str:
    """As much of an earthquake as is known.

    >>> earthquake_text(DesignEarthquake(magnitude=7.46, depth_km=12).at(231.2), Language("en"))
    'M 7.5, 231 km from the epicentre, 12 km deep'
    """
    place = {
        Distance.EPICENTRAL: say("the epicentre", "эпицентра"),
        Distance.HYPOCENTRAL: say("the hypocentre", "гипоцентра"),
        Distance.RUPTURE: say("the rupture", "разрыва"),
        Distance.JOYNER_BOORE: say("the rupture's projection", "проекции разрыва"),
    }[earthquake.measure]
    magnitude, km, depth_km = earthquake.magnitude, earthquake.distance_km, earthquake.depth_km
    phrases = [
        (magnitude, f"M {magnitude:.1f}"),
        (km, say(f"{km:.0f} km from {place}", f"{km:.0f} км от {place}")),
        (depth_km, say(f"{depth_km:.0f} km deep", f"глубина {depth_km:.0f} км")),
    ]
    return ", ".join(phrase for value, phrase in phrases if np.isfinite(value))


def basis_text(basis: Basis, say: Language) -> str:
    """The ground and the component that a spectrum or a motion is for, as far as they are known.

    >>> basis_text(Basis(vs30_m_s=(360, 800), component=Component.ROTD50), Language("en"))
    'Vs30 360–800 m/s, RotD50'
    """
    ground = say("ground not stated", "грунт не указан")
    if basis.vs30_m_s:
        low, high = basis.vs30_m_s
        speeds = f"{low:.0f}" if low == high else f"{low:.0f}–{high:.0f}"
        ground = f"Vs30 {f'≥ {low:.0f}' if np.isinf(high) else speeds} {say('m/s', 'м/с')}"
    return ", ".join(filter(None, (ground, component_text(basis.component, say))))


def component_text(component: Component, say: Language) -> str:
    """The name of a component; nothing if it is not known."""
    return {
        Component.GEOMETRIC_MEAN: say("geometric mean", "среднее геометрическое"),
        Component.LARGER: say("larger horizontal", "большая из горизонтальных"),
        Component.RANDOM: say("random horizontal", "произвольная горизонтальная"),
        Component.VERTICAL: say("vertical", "вертикальная"),
        Component.UNSPECIFIED: "",
    }.get(component, component.value)
