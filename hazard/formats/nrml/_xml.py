"""NRML elements that know their line, and refuse what no reader has asked for."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from hazard._errors import InputError
from hazard.formats.tables import read_text
from hazard.formats.tables.documents import MAX_NESTING

_PLACE = re.compile(r"^.*?, line \d+: ")


@dataclass(eq=False)
class Element:
    """An XML element, with no namespaces."""

    tag: str
    attributes: dict[str, str]
    place: str
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    @property
    def content(self) -> Hashable:
        """All that it says, wherever it stands."""
        return self.tag, self.text, *self.attributes.items(), *[c.content for c in self.children]

    def error(self, message: str) -> InputError:
        """A problem at this element."""
        return InputError(f"{self.place}: {message}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this element's place before the problems that have none in its file."""
        file = self.place.rpartition(", line")[0]
        try:
            yield
        except InputError as error:
            placed = (
                problem if problem.startswith(file) else f"{self.place}: {problem}"
                for problem in error.problems
            )
            raise InputError(*placed) from None

    def allow(self, *tags: str) -> None:
        """Refuse any other child: to pass over it might change the answer."""
        for child in self.children:
            if child.tag not in tags:
                raise child.error(
                    f"<{child.tag}> is not supported in <{self.tag}>; it may hold {', '.join(tags)}"
                )

    def all(self, tag: str) -> list["Element"]:
        """The children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def one(self, *path: str) -> "Element":
        """The only element at the end of a path of tags."""
        matches = self.all(path[0])
        if len(matches) != 1:
            raise self.error(f"<{self.tag}> needs one <{path[0]}>, and has {len(matches)}")
        return matches[0].one(*path[1:]) if path[1:] else matches[0]

    def attribute(self, name: str) -> str:
        """An attribute that must be there."""
        if name not in self.attributes:
            raise self.error(f"<{self.tag}> needs the attribute {name}")
        return self.attributes[name].strip()

    def numbers(self, attribute: str = "") -> tuple[float, ...]:
        """The numbers in its text, or in an attribute."""
        words = (self.attribute(attribute) if attribute else self.text).split()
        try:
            values = tuple(map(float, words))
        except ValueError:
            values = ()
        if not values or not all(map(math.isfinite, values)):
            raise self.error(f"{attribute or self.tag} must hold numbers, with decimal points")
        return values

    def number(self, attribute: str = "") -> float:
        """The one number in its text, or in an attribute."""
        first, *others = self.numbers(attribute)
        if others:
            raise self.error(f"{attribute or self.tag} must be one number")
        return first

    def points(self, dimensions: int) -> tuple[tuple[float, ...], ...]:
        """Its text as longitudes, latitudes and perhaps depths."""
        values = self.numbers()
        if len(values) % dimensions:
            raise self.error(f"each point needs {dimensions} numbers, and there are {len(values)}")
        return tuple(zip(*[iter(values)] * dimensions, strict=True))


def each_once(problems: Iterable[str]) -> list[str]:
    """Problems that differ only in their line are told at the first, with a count of the others.

    >>> each_once(["a.xml, line 3: no such model", "b.xml, line 9: no such model", "no sites"])
    ['a.xml, line 3: no such model (and at 1 more place)', 'no sites']
    """
    alike: dict[str, list[str]] = {}
    for problem in dict.fromkeys(problems):
        alike.setdefault(_PLACE.sub("", problem, count=1), []).append(problem)
    return [
        f"{first} (and at {len(others)} more place{'s' * (len(others) > 1)})" if others else first
        for first, *others in alike.values()
    ]


def read_nrml(path: str | Path, tag: str) -> Element:
    """The element that an NRML file holds."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    document = Element("document", {}, f"{path}, line 1")
    open_elements = [document]
    texts: list[list[str]] = [[]]

    def start(name: str, attributes: dict[str, str]) -> None:
        place = f"{path}, line {parser.CurrentLineNumber}"
        if len(open_elements) > MAX_NESTING:
            raise InputError(f"{place}: nested more than {MAX_NESTING} levels deep; flatten it")
        element = Element(name.rpartition(":")[2], attributes, place)
        open_elements[-1].children.append(element)
        open_elements.append(element)
        texts.append([])

    def end(name: str) -> None:
        open_elements.pop().text = "".join(texts.pop()).strip()

    def refuse(*declaration: object) -> None:
        raise InputError(f"{path}: XML entities are not allowed; remove the DOCTYPE")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: texts[-1].append(text)
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(read_text(path).lstrip(" "), True)
    except expat.ExpatError as error:
        raise InputError(f"{path}: not well-formed XML ({error}); is the file whole?") from None
    return document.one("nrml", tag)
