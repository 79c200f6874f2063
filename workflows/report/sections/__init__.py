"""What each stage shows in the report."""

__all__: list[str] = []
