"""The stage of [hvsr]."""

from workflows.stages._hvsr._stage import plan

__all__ = ["plan"]
