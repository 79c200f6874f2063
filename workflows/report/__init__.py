"""The report: one offline page, in English or Russian."""

__all__: list[str] = []
