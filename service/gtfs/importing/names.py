"""What a platform's name says about its station's."""

import re
import unicodedata

_PLATFORM = (
    "platform|plat|track|bay|gleis|gl|bahnsteig|quai|voie|and[eé]n|v[ií]a|plataforma|binario"
    "|spoor|perron|peron|sp[aå]r|spor|laituri"
)
_DIRECTION = "(?:north|south|east|west|in|out)[ -]?bound|[nsew]b"
_SUFFIX = re.compile(
    rf"""(?:
        _\d+
      | [\s,(/–-]+ (?: (?:{_PLATFORM}) \.?\s (?:\d+[a-z]?|[a-z])
                     | (?:{_DIRECTION}) (?:\splatform)? ) \)?
    )$""",
    re.IGNORECASE | re.VERBOSE,
)
# Accents of the Latin, Greek and Cyrillic scripts. In others, a mark makes another word.
_ACCENTS = re.compile("[\u0300-\u036f]")


def without_platform(name: str) -> str:
    """'Central' for 'Central platform 2', 'Central (northbound)' and 'Central_1_2'."""
    while (found := _SUFFIX.search(name)) and found.start() > 0:
        name = name[: found.start()].rstrip()
    return name


def words_of(name: str) -> tuple[str, ...]:
    """What two spellings of one name have in common: no case, accent, punctuation or platform."""
    if name.isascii():
        return tuple(re.findall("[a-z0-9]+", without_platform(name).lower()))
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", without_platform(name).casefold()))
    return tuple("".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain).split())


def are_alike(a: tuple[str, ...], b: tuple[str, ...]) -> bool:
    """Whether half of the shorter name's words are in the other, or it starts the other."""
    short, long = sorted((a, b), key=len)
    if not short:
        return False
    shared = sum(len(word) > 2 for word in set(short) & set(long))
    first, second = sorted(("".join(a), "".join(b)), key=len)
    return 2 * shared >= len(short) or second.startswith(first)
