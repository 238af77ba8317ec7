"""From bytes to text. A file that is not Unicode is read as the language that it looks most like.

Detectors made for prose need more text than a few product names give.
"""

import codecs
import math
import re
from collections.abc import Callable
from functools import partial

from elsp.model.errors import InputError

ENCODINGS = {
    "Unicode (UTF-8)": "utf-8",
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Hebrew": "cp1255",
    "Arabic": "cp1256",
    "Baltic": "cp1257",
    "Thai": "cp874",
    "Chinese, simplified": "gb18030",
    "Chinese, traditional": "cp950",
    "Japanese": "cp932",
    "Korean": "cp949",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MIXED = "éüäöèàáóíñçåøæßêãúôâîëïõùòìûœ"  # names from several Western languages in one file
# Each language's letters beyond ASCII, roughly the commonest first.
_ACCENTS = {
    "cp1252": (
        *("éèàêçôâîûùëïœü", "üäöß", "óíáéñúü", "ãçéáíóõêúâôà", "àèùòìé", "åäöøæé"),
        _MIXED,
    ),
    "cp1250": ("łężąóśćńź", "íáéěýřčžšůúňťďó", "áíýéčžšúľťóôňäďĺŕ", "éáóöőíüúű", "ăîşţâ", "čšžćđ"),
    "cp1254": ("ıüşçğöİâ",),
    "cp1257": ("ėšųįžąūčę", "āēīšūņļžķčģ"),
}
_SCRIPTS = {
    "cp1251": "оаеинтрслвкмдпуяыьгзбчйіхжшюцщэфїєъёґ",
    "cp1253": "αοτιενρσκπμλυςηάίόέγδωήύχθφώβξζψϊϋΐ",
    "cp1255": "יוהמלארתבשנעםדקחפסכגטצןזךףץ",
    "cp1256": "اليمونرتبةعدسفكقحهجأشطصىخإزضثذئغءظآؤ",
    "cp874": "านรอก่เง้มยลวีดัทสติะปบคหแพขจืไูชุใ์โำ็ึผถซศณญษธภฟฐ๊ฝฉฮ๋",
}
# The codes of the characters in daily use, and about how many of those a product list draws on.
_DAILY = {
    "gb18030": (((0xA1A1, 0xA3FE), (0xB0A1, 0xD7FE)), 2000),
    "cp950": (((0xA140, 0xC67E),), 2600),
    "cp932": (((0x8140, 0x8396), (0x889F, 0x9872)), 1500),
    "cp949": (((0xB0A1, 0xC8FE),), 1000),
}
_SIGNS = "€£¥°µ–—‘’“”„×½¼¾®™©²³§ºª«»·№Ø\xa0"
# Logarithms of chances: of a sign, of an odd spelling, and of what the language does not have.
_SIGN, _ODD, _FOREIGN = -4.5, -5.0, -13.0
_UNUSUAL = -2.0  # an accent straight after another, or from another language
# Most such files are Western, and few are in these others.
_HEAD_START = {"cp1252": 2.5, "cp949": -5.0}
_HEAD_START |= dict.fromkeys(("cp1255", "cp1256", "cp1257", "cp874"), -3.0)
_SAMPLE_WORDS = 500


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and its encoding if that could only be inferred."""
    known = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), "")
    if not known and data[:400].count(0) > len(data[:400]) / 4:
        known = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        return data.decode(known or "utf-8"), ""
    except LookupError:
        raise InputError(f"'{encoding}' is not a known encoding. Try utf-8 or cp1252.") from None
    except ValueError:
        if known:
            raise InputError(f"It is not readable as {known}. Save it as CSV UTF-8.") from None
    words = dict.fromkeys(re.findall(rb"[@-\xff]+", data[:2_000_000]))
    sample = b" ".join([word[:200] for word in words if not word.isascii()][:_SAMPLE_WORDS])
    inferred = max([*_ACCENTS, *_SCRIPTS, *_DAILY], key=partial(_likelihood, sample))
    return data.decode(inferred, errors="replace"), inferred


def _likelihood(sample: bytes, encoding: str) -> float:
    text = f" {sample.decode(encoding, errors='replace')} "
    places = [text[at - 1 : at + 2] for at, letter in enumerate(text) if not letter.isascii()]
    languages: list[Callable[[str], float]] = [partial(_character, encoding)]
    if encoding not in _DAILY:
        alphabets = _ACCENTS.get(encoding) or (_SCRIPTS[encoding],)
        languages = [partial(_letter, letters, encoding in _ACCENTS) for letters in alphabets]
    return _HEAD_START.get(encoding, 0) + max(sum(map(chance, places)) for chance in languages)


def _is_latin(letter: str) -> bool:
    return letter.isascii() and letter.isalpha()


def _letter(alphabet: str, accents: bool, place: str) -> float:
    before, letter, after = tuple(place)
    rank = max(alphabet.find(letter), alphabet.find(letter.lower()))
    if rank < 0:
        in_word = before.isalpha() and after.isalpha() and letter not in "’\xa0"
        crowded = not (before.isascii() and after.isascii())
        return _SIGN + _ODD * (in_word or crowded) if letter in _SIGNS else _FOREIGN
    # The chance falls with the rank, as in Zipf's law.
    chance = -math.log((rank + 3) * math.log((len(alphabet) + 2.5) / 2.5))
    odd = (before.islower() and letter.isupper()) or (letter == "ς" and after.isalpha())
    if accents:
        alone = not (before.isalpha() or after.isalpha())
        unusual = (not before.isascii()) + (alphabet == _MIXED) / 2
        return chance + _ODD * (odd or alone) + _UNUSUAL * unusual
    return chance + _ODD * (odd + _is_latin(before) + _is_latin(after))


def _character(encoding: str, place: str) -> float:
    before, letter, after = tuple(place)
    ranges, count = _DAILY[encoding]
    raw = letter.encode(encoding, errors="ignore")
    code = int.from_bytes(raw, "big")
    if not any(low <= code <= high for low, high in ranges) or (
        encoding in ("gb18030", "cp949") and raw[-1] < 0xA1
    ):
        return 1.5 * _FOREIGN
    return -math.log(count) + _ODD * (_is_latin(before) + _is_latin(after))
