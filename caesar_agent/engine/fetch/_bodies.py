"""Unpacks a response's body a little at a time, so that the reader can stop before memory fills."""

import zlib
from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from itertools import chain
from typing import Any

from caesar_agent.engine._errors import OutageError, UnreadableError, too_large
from caesar_agent.engine._limits import MAX_CODINGS, MAX_FILE_BYTES, MIB
from caesar_agent.engine.extract import byte_limit

_GZIP_START = b"\x1f\x8b"
_ZSTD_STEP = 256  # Four bytes of Zstandard can stand for 128 KiB, so this many for 8 MiB.
_DAMAGED = "its compressed body is damaged"
_CUT_SHORT = "its compressed body was cut short"


def gather(chunks: Iterable[bytes], what: str) -> bytes:
    """Join the chunks, unless they add up to more than such a document may have."""
    body = bytearray()
    for chunk in chunks:
        body += chunk
        if len(body) > (limit := byte_limit(bytes(body[:1024]))):
            error = too_large(what, limit)
            error.has_no_text = True
            raise error
    return bytes(body)


def unpacked(chunks: Iterable[bytes], content_encoding: str) -> bytes:
    """The body with its codings undone, last first. As in httpx, an unknown coding is ignored."""
    names = [name.strip() for name in content_encoding.lower().split(",")]
    codings = [_CODINGS[name] for name in reversed(names) if name in _CODINGS]
    if len(codings) > MAX_CODINGS:
        raise UnreadableError(f"it is compressed more than the limit of {MAX_CODINGS} times over")
    for unpack in codings:
        chunks = unpack(_bounded(chunks))
    return gather(chunks, "its unpacked size" if codings else "its size")


def inflate(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Unpack gzip, zlib or bare deflate. Bytes after the end that start no new gzip member go."""
    source = iter(chunks)
    data = _at_least_two(b"", source)
    has_header = data.startswith(_GZIP_START) or (
        data[:1] and data[0] & 0x0F == zlib.DEFLATED and int.from_bytes(data[:2]) % 31 == 0
    )
    while True:
        unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32 if has_header else -zlib.MAX_WBITS)
        while not unpacker.eof:
            try:
                part = unpacker.decompress(data, MIB)
            except zlib.error as error:
                raise UnreadableError(_DAMAGED) from error
            yield part
            data = unpacker.unconsumed_tail
            if not (part or data or unpacker.eof or (data := next(filter(None, source), b""))):
                raise OutageError(_CUT_SHORT)
        data = _at_least_two(unpacker.unused_data.lstrip(b"\0"), source)
        if not data.startswith(_GZIP_START):
            return


def _at_least_two(data: bytes, source: Iterator[bytes]) -> bytes:
    while len(data) < len(_GZIP_START) and (more := next(source, None)) is not None:
        data += more
    return data


def _bounded(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Empty blocks unpack to nothing, so what goes into an unpacker needs a limit too."""
    size = 0
    for chunk in chunks:
        if (size := size + len(chunk)) > MAX_FILE_BYTES:
            raise too_large("its size", MAX_FILE_BYTES)
        yield chunk


def _from_zstd(chunks: Iterable[bytes]) -> Iterator[bytes]:
    zstandard = _library("zstandard", "zstd")
    unpacker = zstandard.ZstdDecompressor().decompressobj()
    steps = (c[i : i + _ZSTD_STEP] for c in chunks for i in range(0, len(c), _ZSTD_STEP))
    try:
        for data in steps:
            while data:
                if unpacker.eof:  # Another frame follows.
                    unpacker = zstandard.ZstdDecompressor().decompressobj()
                yield unpacker.decompress(data)
                data = unpacker.unused_data
    except zstandard.ZstdError as error:
        raise UnreadableError(_DAMAGED) from error
    if not unpacker.eof:
        raise OutageError(_CUT_SHORT)


def _from_brotli(chunks: Iterable[bytes]) -> Iterator[bytes]:
    brotli = _library("brotli", "br")
    unpacker = brotli.Decompressor()
    if not hasattr(unpacker, "can_accept_more_data"):
        raise UnreadableError("it came in the br encoding; upgrade brotli to 1.2 or later")
    try:
        for data in chain(chunks, [b""]):
            while part := unpacker.process(data, output_buffer_limit=MIB):
                yield part
                data = b""
    except brotli.error as error:
        raise UnreadableError(_DAMAGED) from error
    if not unpacker.is_finished():
        raise OutageError(_CUT_SHORT)


def _from_compress(chunks: Iterable[bytes]) -> Iterator[bytes]:
    raise UnreadableError("it came in the compress encoding, which was not asked for")


def _library(name: str, coding: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise UnreadableError(
            f"it came in the {coding} encoding, which was not asked for; install {name} to read it"
        ) from None


_CODINGS: dict[str, Callable[[Iterable[bytes]], Iterator[bytes]]] = {
    **dict.fromkeys(("gzip", "x-gzip", "deflate"), inflate),
    "br": _from_brotli,
    "compress": _from_compress,
    "zstd": _from_zstd,
}
