"""Archive and result stores, and completion records."""

__all__: list[str] = []
