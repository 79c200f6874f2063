"""Making accelerograms: by simulation, by matching a spectrum, or by selecting records."""

from hazard.synthesis._sabetta_pugliese import SabettaPugliese

__all__ = ["SabettaPugliese"]
