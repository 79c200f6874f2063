"""Parsers and writers, one subpackage for each family of files."""

__all__: list[str] = []
