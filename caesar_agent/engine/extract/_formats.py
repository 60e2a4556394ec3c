"""Tells a document's format from its first bytes, its media type and its name."""

import io
import re
import zipfile
from pathlib import PurePosixPath
from typing import Literal, TypeAlias

from caesar_agent.engine._errors import UnreadableError

Kind: TypeAlias = Literal[
    "html", "markdown", "text", "rst", "pdf", "docx", "pptx", "xlsx", "csv", "json", "notebook",
    "feed",
]  # fmt: skip

READABLE = (
    "HTML, Markdown, text, reStructuredText, PDF, DOCX, PPTX, XLSX, CSV, JSON, notebooks and feeds"
)

_SUFFIXES: dict[Kind, str] = {
    "html": ".html .htm .xhtml",
    "markdown": ".md .markdown .mdx",
    "text": ".txt .text",
    "rst": ".rst",
    "pdf": ".pdf",
    "docx": ".docx .docm .dotx",
    "pptx": ".pptx .pptm",
    "xlsx": ".xlsx .xlsm .xltx",
    "csv": ".csv .tsv",
    "json": ".json .jsonl .ndjson .geojson",
    "notebook": ".ipynb",
    "feed": ".rss .atom",
}
_MEDIA_TYPES: dict[Kind, str] = {
    "html": "text/html application/xhtml+xml",
    "markdown": "text/markdown text/x-markdown",
    "rst": "text/x-rst text/prs.fallenstein.rst",
    "pdf": "application/pdf",
    "csv": "text/csv application/csv text/x-csv text/tab-separated-values",
    "json": "application/json text/json application/x-ndjson application/jsonl",
    "notebook": "application/x-ipynb+json",
    "feed": "application/rss+xml application/atom+xml",
}
_BY_SUFFIX = {suffix: kind for kind, listed in _SUFFIXES.items() for suffix in listed.split()}
_BY_TYPE = {name: kind for kind, listed in _MEDIA_TYPES.items() for name in listed.split()}
_BY_FOLDER: dict[str, Kind] = {"word": "docx", "ppt": "pptx", "xl": "xlsx"}

_AS_DOCX, _AS_XLSX, _AS_PPTX = (
    f"save it as {kinds} and add that" for kinds in ("DOCX or PDF", "XLSX or CSV", "PPTX or PDF")
)
_AS_PDF = "export it as PDF and add that"
# The formats that are not read: their suffixes, their name, and the way out.
_UNREAD = (
    (".rtf", "an RTF file", _AS_DOCX),
    (".doc .dot", "an old Word file (.doc)", _AS_DOCX),
    (".xls .xlt", "an old Excel file (.xls)", _AS_XLSX),
    (".xlsb", "a binary Excel file (.xlsb)", _AS_XLSX),
    (".ppt .pps", "an old PowerPoint file (.ppt)", _AS_PPTX),
    (".ppsx .potx", "a PowerPoint show or template", _AS_PPTX),
    (".odt .ott .fodt", "an OpenDocument text (.odt)", _AS_DOCX),
    (".ods .ots .fods", "an OpenDocument spreadsheet (.ods)", _AS_XLSX),
    (".odp .otp .fodp", "an OpenDocument presentation (.odp)", _AS_PPTX),
    (".pages", "an Apple Pages file", _AS_DOCX),
    (".numbers", "an Apple Numbers file", _AS_XLSX),
    (".wpd", "a WordPerfect file", _AS_DOCX),
    (".epub", "an EPUB book", _AS_PDF),
    (".mobi .azw3", "a Kindle book", _AS_PDF),
    (".ps .eps", "a PostScript file", _AS_PDF),
    (".xps .oxps", "an XPS file", _AS_PDF),
    (".djvu", "a DjVu file", _AS_PDF),
    (".eml .msg", "an email (.eml or .msg)", _AS_PDF),
    (".mht .mhtml .webarchive", "a web archive (MHTML or Safari)", "save it as HTML and add that"),
    (".parquet .feather", "a Parquet or Arrow table", "export it as CSV and add that"),
    (".sqlite .sqlite3", "an SQLite database", "export its tables as CSV and add those"),
    (".zip", "a ZIP archive", "unpack it and add the folder"),
    (".gz .tgz .tar .bz2 .xz .7z .rar", "a compressed archive", "unpack it and add what it holds"),
    (
        ".png .jpg .jpeg .gif .webp .tif .tiff .bmp .heic .avif .ico .svg",
        "an image",
        "if it shows text, run OCR on it and add the result",
    ),
    (".mp3 .wav .m4a .ogg .flac .mp4 .mov .avi .mkv .webm", "audio or video", "add a transcript"),
)
_REFUSALS = {
    suffix: f"it is {name}, which is not read; {way_out}"
    for suffixes, name, way_out in _UNREAD
    for suffix in suffixes.split()
}
_SIGNATURES = {
    b"{\\rtf": ".rtf",
    b"%!PS": ".ps",
    b"\x89PNG": ".png",
    b"\xff\xd8\xff": ".jpg",
    b"GIF8": ".gif",
    b"\x1f\x8b": ".gz",
    b"SQLite format 3\0": ".sqlite",
}
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"  # What Office wrote until 2007.
_STREAMS = {"WordDocument": ".doc", "PowerPoint Document": ".ppt", "Workbook": ".xls"}
# EPUB and OpenDocument start with their media type, unpacked.
_PACKAGE_TYPES = {
    b"epub+zip": ".epub",
    b"opendocument.text": ".odt",
    b"opendocument.spreadsheet": ".ods",
    b"opendocument.presentation": ".odp",
}
_FEED = re.compile(
    rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*+(?:<\?[^>]*+>\s*+|<!--.*?-->\s*+|<!DOCTYPE[^>\[]*+"
    rb"(?:\[[^\]]*+\]\s*+)?>\s*+)*+<(?:rss\b|(?:\w+:)?feed\b|rdf:RDF[^>]*purl\.org/rss)",
    re.S,
)
_NOTEBOOK = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"(?:cells"\s*:\s*\[|nbformat")')


def kind_of_name(name: str) -> Kind | None:
    """The format that a file's name promises, if it is one that can be read."""
    return _BY_SUFFIX.get(_suffix(name))


def refusal_of_name(name: str) -> str | None:
    """Why a file of this name is not read, and what to do, if its format is a known one."""
    return _REFUSALS.get(_suffix(name))


def is_pdf(start: bytes) -> bool:
    return start[:1024].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-")


def is_zip(start: bytes) -> bool:
    return start.startswith(b"PK\x03\x04")


def is_feed(start: bytes) -> bool:
    return _FEED.match(start[:4096].replace(b"\0", b"")) is not None  # UTF-16 without its zeros.


def is_notebook(start: bytes) -> bool:
    return _NOTEBOOK.match(start[:1024]) is not None


def identify(data: bytes, name: str, media_type: str) -> Kind | None:
    """The format, or None for text that nothing identifies. Raises for one that is not read.

    The bytes outrank the media type, and the media type outranks the name.
    """
    if is_pdf(data):
        return "pdf"
    if is_zip(data):
        return _kind_of_package(data, name)
    if media_type.startswith(("image/", "audio/", "video/", "font/")):
        raise UnreadableError(f"it is {media_type}, and only {READABLE} can be read")
    if refusal := _refusal_of_bytes(data, name):
        raise UnreadableError(refusal)
    if is_feed(data):
        return "feed"
    declared = _BY_TYPE.get(media_type) or ("json" if media_type.endswith("+json") else None)
    named, has_tags = kind_of_name(name), b"<" in data[:64]
    if declared is None and b"<html" not in data[:1024].lower() and refusal_of_name(name):
        raise UnreadableError(refusal_of_name(name))
    # Many servers call everything HTML. A login page in place of the data does have tags.
    if declared == "html" and named in ("csv", "json", "notebook", "rst") and not has_tags:
        return named
    return "notebook" if (declared, named) == ("json", "notebook") else declared or named


def _suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _refusal_of_bytes(data: bytes, name: str) -> str | None:
    if not data.startswith(_COMPOUND_FILE):
        return next(
            (_REFUSALS[s] for start, s in _SIGNATURES.items() if data.startswith(start)), None
        )
    if "EncryptedPackage".encode("utf-16-le") in data:
        return "it is an encrypted Office file; save a copy without the password and add that"
    found = (s for stream, s in _STREAMS.items() if stream.encode("utf-16-le") in data)
    return refusal_of_name(name) or _REFUSALS[next(found, ".doc")]


def _kind_of_package(data: bytes, name: str) -> Kind:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            parts = package.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        what = (kind_of_name(name) or "zip").upper()
        raise UnreadableError(
            refusal_of_name(name) or f"it is a damaged {what} file; save or download it again"
        ) from None
    if "[Content_Types].xml" in parts and _suffix(name) not in (".xlsb", ".ppsx", ".potx"):
        for part in parts:
            if kind := _BY_FOLDER.get(part.partition("/")[0]):
                return kind
    found = (suffix for mark, suffix in _PACKAGE_TYPES.items() if mark in data[:128])
    raise UnreadableError(refusal_of_name(name) or _REFUSALS[next(found, ".zip")])
