"""Borehole logs, soil curves and refraction lines from users' tables."""

from hazard.formats.profiles._logs import read_profiles

__all__ = ["read_profiles"]
