"""Finds the encoding of a text file. Unicode shows itself, and any other encoding is a guess."""

import codecs
import re

#: Taken for whatever is not Unicode, unless the words then look garbled.
WESTERN = "cp1252"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: Cyrillic, Chinese, Japanese, Korean, Central European, Greek, Turkish, Hebrew and Arabic.
_OTHERS = (
    "cp1251", "koi8-r", "cp866", "gb18030", "big5hkscs", "cp932", "euc_jis_2004", "cp949", "cp1250", "cp1253",
    "cp1254", "cp1255", "cp1256",
)  # fmt: skip
#: How other code pages read in Windows-1252: Москва as Ìîñêâà, Уфа as Óôà, and Wrocław as Wroc³aw.
_GARBLED = re.compile(
    r"[^\x00-\x7f]{3}[^\x00-\x7f“”’»]|(?<![^\s,;\"])[^\x00-\x7f«“„]{3}(?![^\s,;\"])|[a-zA-Z][£¥¯³¹¼¾¿][a-z]|\ufffd"
    r"|[‚ƒ„†‡ˆ‰‹˜™›][^\s,;][‚ƒ„†‡ˆ‰‹˜™›]"
)
_SAMPLE_BYTES = 200_000


def encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if 0 in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    if content.isascii():
        return "utf-8"
    text = content.decode("utf-8", errors="replace")
    faults = text.count("\ufffd") - content.count("\ufffd".encode())
    is_more_than_a_stray_byte = 2 * faults > len(text) - len(text.encode("ascii", "ignore"))
    return _code_page_of(content) if is_more_than_a_stray_byte else "utf-8"


def is_unicode(encoding: str) -> bool:
    return encoding.startswith("utf")


def _code_page_of(content: bytes) -> str:
    """Only the words with bytes beyond ASCII are looked at, since numbers would drown them."""
    words = [word for word in re.split(rb"[\s,;\"]+", content) if not word.isascii()]
    sample = b" ".join(dict.fromkeys(words))[:_SAMPLE_BYTES]
    if not _GARBLED.search(sample.decode(WESTERN, errors="replace")):
        return WESTERN
    import chardet

    found = chardet.detect(sample, include_encodings=[WESTERN, *_OTHERS])["encoding"]
    return codecs.lookup(found or WESTERN).name
