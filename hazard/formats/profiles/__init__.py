"""Borehole logs and soil curves from users' tables."""

from hazard.formats.profiles._logs import read_profiles

__all__ = ["read_profiles"]
