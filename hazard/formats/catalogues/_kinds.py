"""Kinds of event, as QuakeML, the ISC and other agencies name them."""

import re

EARTHQUAKE, NO_ORIGIN = "earthquake", "no origin"

# An event that nobody has classed counts as an earthquake, and so does an induced one.
_EARTHQUAKES = re.compile(
    r"|-+|n/?a|null|none|not reported|not set|unknown|undefined|outside of network interest"
    r"|((known|felt|damaging|suspected|local|regional|distant|tectonic|induced) )?(earth ?)?quake"
    r"|local|tectonic|(main|fore|after) ?shock|induced( or triggered)?( event)?|triggered( event)?"
    r"|reservoir loading|fluid (injection|extraction)|[kfds]e|[ks]i|uk|eq|le|re|ts"
    r"|(возможно |тектоническое )?землетрясение|земл|афтершок|форшок|deprem|terremoto|sismo"
    r"|séisme|erdbeben"
)
_CODES = {
    "quarry blast": "qb quarry",
    "explosion": "ex sh kh kx sx",
    "mining explosion": "km sm",
    "nuclear explosion": "kn nt",
    "nuclear explosion or sonic boom": "sn",  # the ISC's meaning, or southern California's
    "rock burst": "kr sr",
    "landslide": "ls",
}
_BY_CODE = {code: kind for kind, codes in _CODES.items() for code in codes.split()}
_OTHERS = re.compile(
    r"blast|explosion|burst|collapse|slide|avalanche|eruption|volcan|sonic|boom|thunder|meteor"
    r"|crash|ice ?quake|mining|nuclear|anthropogenic|noise|road cut|not existing|not locatable"
    r"|other event|duplicate|no origin|взрыв|горный удар|горно-тект|обвал|обрушение|техноген"
    r"|patla[mt]|ocağı|^distant$|air ?gun|whale"
)


def kind_of(name: str) -> str:
    """A kind in plain words.

    >>> [kind_of(name) for name in ("Ke", "", "qb", "Quarry_Blast", "взрыв")]
    ['earthquake', 'earthquake', 'quarry blast', 'quarry blast', 'взрыв']
    """
    words = " ".join(name.lower().replace("_", " ").rstrip(".").split())
    return EARTHQUAKE if _EARTHQUAKES.fullmatch(words) else _BY_CODE.get(words, words)


def is_known_kind(name: str) -> bool:
    """Whether this is known to be an earthquake, or known to be none."""
    kind = kind_of(name)
    return kind == EARTHQUAKE or _OTHERS.search(kind) is not None
