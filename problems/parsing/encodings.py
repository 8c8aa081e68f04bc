"""Guessing the code page of text that is not Unicode."""

import re
from itertools import islice

_WESTERN = (
    "äöüßé",  # German
    "àâæçéèêëîïôœùûüÿ",  # French
    "áéíñóúüªº",  # Spanish
    "áàâãçéêíóôõúªº",  # Portuguese
    "àçèéìíîïòóùúü",  # Italian, Catalan
    "åäöæøéü",  # Nordic
    "áéëèïóöü",  # Dutch
)
_CENTRAL = (
    "ąćęłńóśźż",  # Polish
    "áäčďéěíĺľňóôŕřšťúůýž",  # Czech, Slovak
    "áéíóöőúüű",  # Hungarian
    "čćđšž",  # Croatian, Slovene
    "ăâîşţ",  # Romanian
)
_MIXED = ("".join(_WESTERN),)
# They are tried in this order: one language before a mixture, and Windows before DOS and Mac.
_ALPHABETS = (
    ("cp1252", _WESTERN),
    ("cp1250", _CENTRAL),
    ("cp1254", ("âçğıİîöşûü",)),
    ("cp1252", _MIXED),
    ("cp850", _MIXED),
    ("mac_roman", _MIXED),
    ("iso8859_2", _CENTRAL),
    ("cp1257", ("āčēģīķļņšūž", "ąčęėįšųūž")),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp950", "cp949"]
_SYMBOLS = "\xa0€£°§·´–—‘’“”„«»…×²³µ½"  # noqa: RUF001
_MAX_WORDS = 2000
_NON_ASCII_WORD = re.compile(rb"(?<![A-Za-z\x80-\xff])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")


def likeliest_code_page(data: bytes) -> str:
    """For Latin script, the first code page in which the words use one language's alphabet.

    A file may have only a few names with accents, which is too little for a statistical method.
    """
    words = [match[0] for match in islice(_NON_ASCII_WORD.finditer(data[: 2**22]), _MAX_WORDS)]
    sample = b" ".join(words)
    if not re.search(rb"[\x80-\xff]{4}", sample):
        for page, alphabets in _ALPHABETS:
            letters = _non_ascii_letters(sample.decode(page, "replace"))
            if any(letters <= {*alphabet, *alphabet.upper()} for alphabet in alphabets):
                return page
    if len(re.findall(rb"[A-Za-z]", sample)) > len(sample) / 2:
        return "cp1252"
    japanese = sample.decode("cp932", "replace")
    if re.search("[\u3041-\u30ff]{2}", japanese) and "\ufffd" not in japanese:
        return "cp932"  # Only Japanese has kana.
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def _non_ascii_letters(text: str) -> set[str]:
    """The non-ASCII letters of a text, plus characters that show a wrong code page.

    These are a symbol in the place of a letter, and "?" for a capital inside a word. No alphabet
    contains them.
    """
    misplaced = re.findall(r"(?<=[a-z])[„”“…‘²³µ½£°§×](?=[a-z])|[£³½](?=[^\W\d])", text)  # noqa: RUF001
    capitals = any(letter.isupper() for letter in re.findall(r"(?<=[a-z])[^\0-\x7f]", text))
    letters = {letter for letter in text if not letter.isascii() and letter not in _SYMBOLS}
    return letters | {*misplaced, *"?" * capitals}
