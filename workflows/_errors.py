"""Failures that are no fault of the input."""


class RunError(RuntimeError):
    """A run could not go on. Finished work is kept, and the same command resumes it."""


class DamagedError(RunError):
    """A stored object is missing, or is not what was written."""
