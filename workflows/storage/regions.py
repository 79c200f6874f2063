"""Regions of a dataset. They share no chunk, so their writers need no lock."""

from collections.abc import Sequence
from dataclasses import dataclass

from workflows.storage.parts import Part


@dataclass(frozen=True)
class Region:
    """Some rows of a dataset, along the first dimension of every variable that has it."""

    along: str
    start: int
    step: int  # the length of every region but the last
    total: int

    @classmethod
    def covering(cls, along: str, total: int, step: int) -> list["Region"]:
        """Those of a dimension; one if it is empty."""
        return [cls(along, start, step, total) for start in range(0, max(total, 1), step)]

    @property
    def stop(self) -> int:
        return min(self.start + self.step, self.total)

    @property
    def rows(self) -> slice:
        return slice(self.start, self.stop)


@dataclass(frozen=True)
class PartRows:
    """A region, and the parts that hold its rows."""

    region: Region
    parts: tuple[Part, ...]
    skipped: int  # rows of the first part, which belong to earlier regions

    @classmethod
    def of(cls, parts: Sequence[Part], rows_a_part: int, region: Region) -> "PartRows":
        """From all parts in order, of which only the last may be shorter."""
        first, skipped = divmod(region.start, rows_a_part)
        return cls(region, tuple(parts[first : -(-region.stop // rows_a_part)]), skipped)

    @property
    def within(self) -> slice:
        """The region's rows among those of its parts."""
        return slice(self.skipped, self.skipped + self.region.stop - self.region.start)
