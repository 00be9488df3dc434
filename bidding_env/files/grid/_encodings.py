"""From bytes to text."""

import codecs
import re
from contextlib import suppress

from bidding_env.files import words
from bidding_env.files.doubts import Doubt, Remark, Way, quoted

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # This begins like the mark of UTF-16, so it comes first.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = {
    "cp1252": "Windows-1252",
    "cp1250": "Windows-1250",
    "cp1251": "Windows-1251",
    "cp1253": "Windows-1253",
    "cp1254": "Windows-1254",
    "mac_roman": "Mac Roman",
    "cp850": "DOS 850",
}
_SAMPLE_WORDS = 100
_WORD_BEYOND_ASCII = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
_OTHERS_OFFERED = 2


def decode(content: bytes, encoding: str | None) -> tuple[str, tuple[Remark, ...]]:
    """The text of a file, and a remark if its encoding was guessed."""
    encoding = encoding or _marked_encoding(content)
    if encoding is not None:
        try:
            return _decoded(content, encoding), ()
        except (UnicodeError, LookupError) as error:
            raise ValueError(f"cannot decode the text as {encoding} ({error}); save it as CSV in UTF-8") from error
    with suppress(UnicodeDecodeError):
        return _decoded(content, "utf-8"), ()
    return _from_a_code_page(content)


def _decoded(content: bytes, encoding: str) -> str:
    """The text without its byte-order mark, and without the end-of-file mark of DOS."""
    return content.decode(encoding).lstrip("\ufeff").rstrip("\x1a")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # In UTF-16 every other byte of a digit or a Latin letter is 0.
    start = content[:200]
    if start.count(0) <= len(start) // 8:
        return None
    if start[1::2].count(0) > start[::2].count(0):
        return "utf-16-le"
    return "utf-16-be"


def _from_a_code_page(content: bytes) -> tuple[str, tuple[Remark, ...]]:
    """Take the code page in which most words are known ones. Of equals, the first is the most widely used."""
    sample = _WORD_BEYOND_ASCII.findall(content)[:_SAMPLE_WORDS]
    pages = [page for page in _CODE_PAGES if _can_decode(content, page)]
    best = max(pages, key=lambda page: _known_words(sample, page))

    ways = []
    example = max(sample[:10], key=len)
    spellings = {example.decode(best)}
    for page in pages:
        spelling = example.decode(page)
        if spelling not in spellings and spelling.isalpha():
            spellings.add(spelling)
            ways.append(Way(f"read it as {quoted(spelling)}", {"encoding": page}))
    ways = ways[:_OTHERS_OFFERED]

    shown = quoted(example.decode(best))
    if "cp1252" not in pages and not _known_words(sample, best):
        first = Way(f"read it as {shown}", {"encoding": best})
        raise Doubt(f"the file is not UTF-8, and its encoding decides how {shown} is spelled", first, *ways)
    remark = Remark(f"the file is not UTF-8 and was read as {_CODE_PAGES[best]}, which gives {shown}", ways)
    return _decoded(content, best), (remark,)


def _can_decode(content: bytes, page: str) -> bool:
    try:
        content.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _known_words(sample: list[bytes], page: str) -> int:
    # Accents do not count in the word lists, so short words would match by accident.
    decoded = {word.decode(page) for word in sample}
    return sum(len(word) > 2 and word.isalpha() and bool(words.meaning(word).exact) for word in decoded)
