"""The stages of [site]."""

from workflows.stages._site._plan import motion_datasets, plan

__all__ = ["motion_datasets", "plan"]
