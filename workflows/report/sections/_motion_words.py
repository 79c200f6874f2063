"""Phrases and labels that the sections on design motions share."""

from typing import Any

import numpy as np

from workflows.report._content import Language


def guide(say: Language) -> str:
    return say("Safety guide RB-006-98", "Руководство по безопасности РБ-006-98")


def scenario_text(magnitude: float, distance_km: float, say: Language) -> str:
    """As much of an earthquake as is known.

    >>> scenario_text(7.46, 231.2, Language("en"))
    'M 7.5 at 231 km'
    """
    size = f"M {magnitude:.1f}" if np.isfinite(magnitude) else ""
    place = say(f"at {distance_km:.0f} km", f"на расстоянии {distance_km:.0f} км")
    return f"{size} {place if np.isfinite(distance_km) else ''}".strip()


def approach_text(approach: int, say: Language) -> str:
    """An approach of RB-006-98, by its rank."""
    return (
        say("records of the site", "записи на площадке"),
        say("Green's functions", "функции Грина"),
        say("a model of the fault", "модель очага"),
        say("standard spectra", "стандартные спектры"),
        say("analogue records", "записи-аналоги"),
    )[approach - 1]


def direction_text(direction: str, say: Language) -> str:
    return say(direction, "вертикальная" if direction == "vertical" else "горизонтальные")


def simulated_label(say: Language) -> str:
    return say("Simulated motions", "Синтетические акселерограммы")


def label_spectrum(axes: Any, say: Language) -> None:
    axes.set_xlabel(say("Period, s", "Период, с"))
    axes.set_ylabel("PSA, g")
