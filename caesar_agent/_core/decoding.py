"""Bytes as people save them, turned into the text that they wrote."""

import codecs
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# As in browsers, these labels stand for the larger encodings that authors really use.
_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
# The labels in WHATWG's Encoding Standard that Python does not know, by codec.
_WEB_LABELS = {
    label: codec
    for codec, labels in {
        **{f"cp{number}": f"x-cp{number}" for number in range(1250, 1259)},
        **{f"iso8859-{part}": f"iso8859{part}" for part in (1, 2, 3, 4, 5, 9, 10, 13, 14)},
        "big5hkscs": "cn-big5 x-x-big5",
        "cp874": "dos-874 iso885911 windows-874",
        "cp932": "windows-31j x-sjis",
        "cp949": "cseuckr csksc56011987 iso-ir-149 ks_c_5601-1989 ksc_5601 windows-949",
        "euc_jp": "cseucpkdfmtjapanese x-euc-jp",
        "gbk": "csgb2312 gb_2312 gb_2312-80 x-gbk",
        "iso8859-6": "csiso88596e csiso88596i iso-8859-6-e iso-8859-6-i iso88596",
        "iso8859-7": "iso88597 sun_eu_greek",
        "iso8859-8": "csiso88598e csiso88598i iso-8859-8-e iso-8859-8-i iso88598 logical visual",
        "iso8859-15": "csisolatin9 iso885915",
        "koi8-r": "koi koi8",
        "koi8-u": "koi8-ru",
        "mac-cyrillic": "x-mac-cyrillic x-mac-ukrainian",
        "mac-roman": "csmacintosh mac x-mac-roman",
        "utf-16-be": "unicodefffe",
        "utf-16-le": "csunicode iso-10646-ucs-2 ucs-2 unicode unicodefeff",
        "utf-8": "unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8",
    }.items()
    for label in labels.split()
}
_NOT_CHARSETS = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "utf-7"}
_NON_ASCII_RUN = re.compile(r"[^\x00-\x7f]+")
# What another script looks like when it is read as Windows-1252.
_NOT_WESTERN = re.compile(r"[À-ÿ¡-¿]{4,}|(?<=[A-Za-z])[£¥¦¨¯±³¹¼¾¿](?=[a-z])")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAMPLE_BYTES = 65_536


def decode(data: bytes, *, declared: str | None = None) -> str:
    """Decode a file or a page, with every line ending as `\\n`.

    What the bytes prove (a byte-order mark, UTF-16's zeros, multi-byte UTF-8) outranks the
    `declared` charset, because editors change a file's encoding and leave its `<meta>` tag.
    Windows-1252 comes before a guess, which takes short Western texts for Windows-1250.
    """
    return _decode(data, declared).replace("\r\n", "\n").replace("\r", "\n")


def python_codec(label: str | None) -> str | None:
    """Python's name for a charset, if Python knows the label."""
    try:
        return codecs.lookup((label or "").strip(" \"'")).name
    except (ValueError, LookupError):
        return None


def read_lines(path: Path, *, longest: int = -1) -> Iterator[str]:
    """The lines of a file that may not fit in memory. One that is over `longest` comes in parts.

    A line is too little to guess from, so what is not Unicode is taken for Windows-1252.
    """
    with path.open("rb") as file:
        start = file.read(_SAMPLE_BYTES)
    marked = (encoding for mark, encoding in _BYTE_ORDER_MARKS if start.startswith(mark))
    encoding = next(marked, None) or _utf16_order(start) or "utf-8"
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    with path.open(encoding=encoding, errors=errors) as text:
        text.seek(0)  # On macOS, `/dev/stdin` opens where the last reader left it.
        for line in iter(partial(text.readline, longest), ""):
            if not line.isascii() and _STRAY_BYTE.search(line):
                yield decode(line.encode("utf-8", errors), declared="cp1252")
            else:
                yield line.lstrip("\ufeff")


def _decode(data: bytes, declared: str | None) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            text = _strictly(data[len(mark) :], encoding)
            if text is None and encoding == "utf-8":  # Something was appended in another encoding.
                return _decode(data[len(mark) :], None)
            return (text or data[len(mark) :].decode(encoding, "replace")).lstrip("\ufeff")
    proven = [_utf16_order(data), None if data.isascii() else "utf-8"]
    for candidate in (*proven, _charset(declared, data), "ascii"):
        if candidate and (text := _strictly(data, candidate)) is not None:
            return text
    return _damaged_utf8(data) or _western(data) or _guess(data)


def _strictly(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (ValueError, LookupError):
        return None


def _utf16_order(data: bytes) -> str | None:
    """Spaces, digits and Latin letters leave zeros in every other byte of UTF-16."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 20 <= len(sample) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _charset(label: str | None, data: bytes) -> str | None:
    name = python_codec(label) or _WEB_LABELS.get((label or "").strip(" \"'").lower())
    if name is None:
        return None
    # Almost any bytes are valid UTF-16, so a label that is left over would never be caught.
    if name in _NOT_CHARSETS or (name.startswith(("utf-16", "utf-32")) and 0 not in data):
        return None
    return _SUPERSETS.get(name, name)


def _damaged_utf8(data: bytes) -> str | None:
    """UTF-8 with a few stray bytes, which are mostly Windows-1252 that was pasted in."""
    text = data.decode("utf-8", "surrogateescape")
    broken = len(_STRAY_BYTE.findall(text))
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    if sound <= 2 * broken:
        return None
    return _STRAY_BYTE.sub(
        lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text
    )


def _western(data: bytes) -> str | None:
    text = _strictly(data, "cp1252")
    if text is None:
        return None
    sample = text[:_SAMPLE_BYTES]
    odd, runs = len(_NOT_WESTERN.findall(sample)), len(_NON_ASCII_RUN.findall(sample))
    return text if odd * 8 <= runs else None


def _guess(data: bytes) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return data.decode("cp1252", "replace") if best is None else str(best)
