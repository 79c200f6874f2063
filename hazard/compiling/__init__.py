"""How kernels are compiled ahead of a run, stored, and found again."""

__all__: list[str] = []
