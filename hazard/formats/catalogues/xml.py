"""The parts of QuakeML that the readers of picks and of catalogues share."""

import re
from pathlib import Path
from urllib.parse import quote, unquote
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from hazard._errors import InputError
from hazard.formats.tables import read_text

CODA_CUT = "coda cut short"
CLIPPED = "clipped"
COUNTS_AMPLITUDE = "counts"  # the type of an amplitude that has no response
SIMULATED_COMMENT = "Simulated data"  # the label, as the comment of a document
KIND_COMMENT = "kind: "  # QuakeML has no type for a distant event, an air gun or a whale
EVENT_PREFIX = "smi:local/shelfquake/event/"


def text_unless_workbook(path: Path) -> str:
    """A file's text, from which its format can be told; nothing for a spreadsheet."""
    return "" if path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods") else read_text(path)


def is_xml(text: str) -> bool:
    """Whether the text starts with a tag."""
    return re.match(r"\s*<", text) is not None


def event_identifier(name: str) -> str:
    """A resource identifier that holds any name. QuakeML forbids %, so * escapes instead.

    >>> event_identifier("swarm 2")
    'smi:local/shelfquake/event/swarm*202'
    """
    return EVENT_PREFIX + quote(name, safe="").replace("%", "*")


def named_events(text: str, path: Path) -> list[tuple[str, Element]]:
    """Each event, free of namespaces, named by the end of its identifier if that is unique."""
    try:
        root = fromstring(text.lstrip())
    except ParseError as error:
        raise InputError(f"{path}: not well-formed XML ({error}); is the file whole?") from None
    except DefusedXmlException:
        raise InputError(f"{path}: XML entities are not allowed; remove the DOCTYPE") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "quakeml":
        raise InputError(f"{path}: this XML is <{root.tag}>, not QuakeML; export it as QuakeML 1.2")
    events = root.findall("eventParameters/event")
    identifiers = [event.get("publicID", "") for event in events]
    for names in ([_short_name(identifier) for identifier in identifiers], identifiers):
        if all(names) and len(set(names)) == len(names):
            return list(zip(names, events, strict=True))
    raise InputError(f"{path}: each event needs a publicID of its own")


def _short_name(identifier: str) -> str:
    if identifier.startswith(EVENT_PREFIX):
        return unquote(identifier.removeprefix(EVENT_PREFIX).replace("*", "%"))
    return re.split(r"[/=]", identifier)[-1]


def preferred(event: Element, kind: str) -> Element | None:
    """The origin or magnitude that an event prefers, or else its first."""
    wanted = text_of(event, f"preferred{kind.title()}ID")
    return max(event.findall(kind), key=lambda child: child.get("publicID") == wanted, default=None)


def stated_kind(event: Element) -> str:
    """The kind that location gave to an event, or nothing."""
    comments = (text_of(comment, "text") for comment in event.findall("comment"))
    ours = event.get("publicID", "").startswith(EVENT_PREFIX)
    kinds = (text.removeprefix(KIND_COMMENT) for text in comments if text.startswith(KIND_COMMENT))
    return next(kinds, "") if ours else ""


def text_of(element: Element, path: str) -> str:
    """A descendant's text, or nothing."""
    return (element.findtext(path) or "").strip()


def number(element: Element, path: str) -> float:
    """A descendant's number, or NaN."""
    text = text_of(element, path)
    try:
        return float(text or "nan")
    except ValueError:
        raise InputError(f"{element.tag}/{path} must be a number, not {text!r}") from None


def time_of(element: Element) -> np.datetime64:
    """The UTC time of a pick or an origin."""
    text = text_of(element, "time/value")
    match = re.fullmatch(r"(-?\d{4}-\d\d-\d\dT[\d:.]+)(?:Z|([+-])(\d\d):(\d\d))?", text)
    try:
        time = np.datetime64(match[1] if match else "?", "us")
    except ValueError:
        raise InputError(f"{element.tag}/time must be an ISO 8601 time, not {text!r}") from None
    if match and match[2]:
        time -= np.timedelta64(int(f"{match[2]}{60 * int(match[3]) + int(match[4])}"), "m")
    return time
