"""The study file and the schema of each of its sections."""

__all__: list[str] = []
