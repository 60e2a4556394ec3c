"""reStructuredText as docutils renders it, with Sphinx's roles and directives as Sphinx shows them.

No directive reads another file or a URL.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from docutils import core, nodes, utils
from docutils.parsers.rst import Directive, directives, roles
from docutils.parsers.rst.languages import en

from caesar_agent.engine.extract import _writing
from caesar_agent.engine.extract._plain import from_text
from caesar_agent.engine.extract._result import Page

_SETTINGS = {
    "_disable_config": True,
    "file_insertion_enabled": False,
    "embed_stylesheet": False,
    "stylesheet_path": [],
    "doctitle_xform": False,
    "docinfo_xform": False,
    "initial_header_level": 1,
    "syntax_highlight": "none",
    "math_output": "LaTeX",
    "line_length_limit": 1_000_000,
    "halt_level": 5,
    "report_level": 5,
    "warning_stream": False,
    "traceback": True,
}
_DIRECTIVE = re.compile(r"\.\. +(?:\|[^|\n]+\| +)?([\w.:+-]{1,60}?) ?::")
_ROLE = re.compile(r":([\w.+-]{1,30}(?::[\w.+-]{1,30}){0,2}):`")
_TITLED_TARGET = re.compile(r"(.+?)\s*<[^<>]+>", re.S)
_CODE = {"code", "code-block", "sourcecode", "doctest", "testcode", "testoutput", "ipython"}
# These show other files, the clock, or nothing.
_UNSHOWN = {
    *("include", "literalinclude", "toctree", "contents", "date", "index", "highlight", "meta"),
    *("module", "currentmodule", "py:module", "py:currentmodule", "testsetup", "testcleanup"),
    *("default-domain", "tabularcolumns", "sectionauthor", "moduleauthor"),
}
_NOTES = {
    "versionadded": "Added in version {}",
    "versionchanged": "Changed in version {}",
    "versionremoved": "Removed in version {}",
    "deprecated": "Deprecated since version {}",
    "seealso": "See also {}",
    "todo": "To do {}",
}
_PROSE_ROLES = {"ref", "doc", "term", "abbr", "dfn", "guilabel", "menuselection", "numref"}


def from_rst(text: str) -> Page:
    for name in {name.lower() for name in _DIRECTIVE.findall(text)}:
        if name not in en.directives or name in _CODE | _UNSHOWN:
            directives.register_directive(name, _SphinxDirective)
    for name in {name.lower() for name in _ROLE.findall(text)} - en.roles.keys():
        roles.register_local_role(name, _sphinx_role)
    tree = core.publish_doctree(text, settings_overrides=_SETTINGS)
    _simplify(tree)
    html = core.publish_from_doctree(tree, writer=_writer(), settings_overrides=_SETTINGS)
    return from_text(_writing.document([_writing.html_as_markdown(html.decode())]))


def _writer() -> Any:
    from docutils.writers.html5_polyglot import Writer

    return Writer()


class _AnyOptions(defaultdict[str, Callable[[str], str]]):
    def __bool__(self) -> bool:
        return True  # With an empty specification, docutils would read options as content.


class _SphinxDirective(Directive):  # type: ignore[misc]
    """A directive that docutils does not know, or must not run."""

    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True
    option_spec = _AnyOptions(lambda: directives.unchanged)

    def run(self) -> list[nodes.Node]:
        name, argument = self.name.lower(), "".join(self.arguments)
        if name in _UNSHOWN:
            return []
        if name in _CODE:
            return [nodes.literal_block("", "\n".join(self.content))]
        body = nodes.container()
        self.state.nested_parse(self.content, self.content_offset, body)
        if name in _NOTES:
            return [nodes.block_quote("", *self._note(name, argument, body))]
        if not argument:
            return [body]
        # A signature, as of `.. function:: get(url)`, stands over its description.
        term = nodes.term("", "", nodes.literal("", argument))
        entry = nodes.definition_list_item("", term, nodes.definition("", *body.children))
        return [nodes.definition_list("", entry)]

    def _note(self, name: str, argument: str, body: nodes.Element) -> list[nodes.Node]:
        is_versioned = "version" in _NOTES[name]
        version, text = [*argument.split(None, 1), "", ""][:2] if is_versioned else ("", argument)
        words, rest = self.state.inline_text(text, self.lineno)[0], list(body.children)
        if not words and rest and isinstance(rest[0], nodes.paragraph):
            words = rest.pop(0).children
        label = _NOTES[name].format(version).strip() + (": " if words or rest else ".")
        return [nodes.paragraph("", label, *words), *rest]


def _sphinx_role(name: str, _raw: str, text: str, *_: Any, **__: Any) -> Any:
    """Show ``:class:`~http.Session``` as `Session`, and ``:ref:`limits <l>``` as `limits`."""
    shown = utils.unescape(text).removeprefix("!")
    if titled := _TITLED_TARGET.fullmatch(shown):
        shown = titled[1]
    elif shown.startswith("~"):
        shown = shown[1:].rpartition(".")[2]
    node = nodes.inline if name.rpartition(":")[2] in _PROSE_ROLES else nodes.literal
    return [node("", shown)], []


def _simplify(tree: nodes.document) -> None:
    for image in list(tree.findall(nodes.image)):  # The writer would open the file to embed it.
        image.parent.replace(image, nodes.inline("", image.get("alt", "")))
    for message in list(tree.findall(nodes.system_message)):
        # An error, such as a malformed table, takes the place of the text that it is about.
        lost = message["level"] >= 3 and [*message.findall(nodes.literal_block)]
        message.parent.replace(message, lost or [])
    for reference in list(tree.findall(nodes.footnote_reference)):
        reference.parent.replace(reference, nodes.Text(f"[^{reference.astext()}]"))
    for note in list(tree.findall(nodes.footnote)):
        label, _, text = note.astext().partition("\n\n")
        note.parent.replace(note, nodes.paragraph("", f"[^{label}]: {text}"))
