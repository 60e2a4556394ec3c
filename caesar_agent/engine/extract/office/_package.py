"""The ZIP file that holds an Office document's parts."""

import io
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

from caesar_agent.engine import _limits
from caesar_agent.engine._errors import UnreadableError, too_large
from caesar_agent.engine.extract._result import Page, first_date, language_tag, one_line

_PROPERTIES = "docProps/core.xml"


def open_package(data: bytes) -> zipfile.ZipFile:
    """Check the unpacked size. `zipfile` never reads more of a part than the size declared."""
    package = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in package.infolist()) > _limits.MAX_UNPACKED_BYTES:
        raise too_large("its unpacked size", _limits.MAX_UNPACKED_BYTES)
    for name in filter(is_xml, package.namelist()):
        with package.open(name) as part:
            if b"<!DOCTYPE" in part.read(4096).replace(b"\0", b""):
                raise UnreadableError(
                    "it defines XML entities, which Office never writes; save it again"
                )
    return package


def is_xml(name: str) -> bool:
    return name.endswith((".xml", ".rels"))


def with_properties(page: Page, package: zipfile.ZipFile) -> Page:
    """Add the title, date and language of the document's properties."""
    if _PROPERTIES not in package.namelist():
        return page
    properties = ElementTree.fromstring(package.read(_PROPERTIES))
    return replace(
        page,
        # The property is often left over from a template, as "PowerPoint Presentation" is.
        title=page.title or one_line(properties.findtext("{*}title")),
        published_at=first_date(properties.findtext("{*}created")),
        language=language_tag(properties.findtext("{*}language")),
    )
