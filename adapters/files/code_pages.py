"""Which Windows code page a text is in, even if it has only a word or two beyond ASCII.

Each reading is given a cost: roughly minus the logarithm of its likelihood.
"""

import re
from contextlib import suppress
from itertools import islice, pairwise

SURE_MARGIN = 3.0  # twenty times as likely as the next
_ENOUGH_FOR_STATISTICS = 60  # bytes beyond ASCII

_RARITY = {"cp1251": 2, "cp936": 2, "cp932": 3} | dict.fromkeys(
    ("cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874"), 5
)
_ALPHABETS = {  # the commonest letters first
    "cp1251": "оаеинтрслвкпмдуяыьгзбчйжшхюцфщэіїєёъ",
    "cp1253": "αοτεινρκπσςλμηυάίόέγδήωύχθφώβξζψ",
    "cp1255": "יוהלמרתאבשנעדקחכפםסןגטצזךףץ",
    "cp1256": "اليمونرتبةعدسفهكقأحجشطصىخإضزثذغئءظؤآ",
    "cp874": "านรอกเ่งม้ยลวัดีทสติะปบคหแพขจไชใูุโื็์ำผถศซึธณษญภฟฉ",
}
_COMMON_PAIRS = {  # the two bytes of the characters in daily use, and what one of them costs
    "cp936": ((rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]", 7.8),),
    "cp949": ((rb"[\xa1\xb0-\xc8][\xa1-\xfe]", 7.4),),
    "cp950": ((rb"[\xa1\xa4-\xc6].", 8.4),),
    "cp932": ((rb"[\x82\x83].|\x81[\x40-\x7a]", 5.0), (rb"[\x88-\x98].", 8.0), (rb".", 6.0)),
}
_SIGNS = "\xa0°²³µ£€§©®™×½¼¾«»–—‘’‚“”„…•·№¿¡ºª"  # noqa: RUF001
_WORD = re.compile(rb"[\x40-\xff]+")
# What cp1252 lacks, and Polish letters where it would have a sign inside a word.
_CENTRAL = re.compile(rb"[\x8d\x8f\x9d]|[a-z](?:\x9f|[\xb9\xbf][a-z])|[\xa3\xb3][aeouy\xf3]")


def likeliest(data: bytes) -> list[str]:
    """The best code page, and after it those that read otherwise and are nearly as likely."""
    lines = islice((line for line in data.splitlines() if not line.isascii()), 2000)
    words = (word[:100] for line in lines for word in _WORD.findall(line[:2000]))
    sample = list(islice(dict.fromkeys(word for word in words if not word.isascii()), 300))
    latin = "cp1250" if any(map(_CENTRAL.search, sample)) else "cp1252"
    costs: dict[str, tuple[float, str]] = {}  # by the text, since two pages may read alike
    for page in (latin, *_RARITY):
        with suppress(UnicodeDecodeError):
            read = [word.decode(page) for word in sample]
            cost = _RARITY.get(page, 0) + sum(_word_cost(word, page) for word in read)
            costs.setdefault(" ".join(read), (cost, page))
    ranked = sorted(costs.values())
    pages = [page for cost, page in ranked if cost < ranked[0][0] + SURE_MARGIN]
    if len(pages) > 1 and sum(b > 127 for b in b"".join(sample)) >= _ENOUGH_FOR_STATISTICS:
        from charset_normalizer import from_bytes  # slow to import, and seldom needed

        if best := from_bytes(b" ".join(sample), cp_isolation=pages).best():
            return [best.encoding]
    return pages or [latin]


def _word_cost(word: str, page: str) -> float:
    cost = sum(_character_cost(character, page) for character in word)
    is_latin = page not in _RARITY
    if page in _ALPHABETS and word not in (word.upper(), word.lower(), word.title()):
        cost += 3
    for left, right in pairwise(word):
        if (left + right).isascii():
            continue
        if left.islower() and right.isupper():
            cost += 6
        if left.isascii() == right.isascii():
            cost += 3 if is_latin else 0  # accents seldom stand together
        elif page in _ALPHABETS:
            cost += 5  # two alphabets in a word
    is_all_accents = is_latin and word.isalpha() and not any(map(str.isascii, word))
    return cost + (3 if is_all_accents else 0)


def _character_cost(character: str, page: str) -> float:
    if character.isascii():
        return 3  # not free, since it may be the second byte of a pair in another reading
    if page in _COMMON_PAIRS:
        pair = character.encode(page, "replace")
        return next((cost for kind, cost in _COMMON_PAIRS[page] if re.fullmatch(kind, pair)), 14)
    if character in _SIGNS:
        return 5.5
    if page in _ALPHABETS:
        rank = _ALPHABETS[page].find(character.lower())
        return 10 if rank < 0 else 2.3 + rank / 11
    return 3.5 if character.isalpha() and character not in "ƒˆ" else 10
