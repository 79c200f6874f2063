"""Earthquake catalogues: tables and QuakeML in, QuakeML out."""

from hazard.formats.catalogues._quakeml_writer import quakeml
from hazard.formats.catalogues._reader import read_catalogue

__all__ = ["quakeml", "read_catalogue"]
