"""Builds docs/reference.md from the docstrings of the public API.

    python scripts/reference.py [--check]

It reads the source and imports nothing, so the page is the same whatever is installed.
"""

import sys
from pathlib import Path

import griffe

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "reference.md"
PACKAGES = (
    "caesar_agent",
    "caesar_agent.engine",
    "langchain_caesar",
    "llama_index.readers.caesar",
    "llama_index.retrievers.caesar",
    "llama_index.postprocessor.caesar",
    "llama_index.tools.caesar",
)
INTRODUCTION = """# Reference

This page lists every public name. `help()` and a notebook's `?` show the same text. It is built
from the docstrings by `make reference`, so edit those and not this page."""
HEADERS = {"parameters": "Argument", "attributes": "Attribute", "raises": "Raises"}
WIDTH = 96


def load():
    loader = griffe.GriffeLoader(
        search_paths=[ROOT, ROOT / "integrations"],
        docstring_parser="google",
        docstring_options={"warnings": False},
        allow_inspection=False,
    )
    for package in dict.fromkeys(each.partition(".")[0] for each in PACKAGES):
        loader.load(package)
    return [loader.modules_collection[each] for each in PACKAGES]


def described(documented):
    """A docstring as Markdown, with its lists of arguments and attributes as tables."""
    for section in documented.docstring.parsed if documented.docstring else ():
        if header := HEADERS.get(section.kind.value):
            rows = [f"| {header} | Meaning |", "|---|---|"]
            for each in section.value:
                name = each.annotation if header == "Raises" else each.name
                rows.append(f"| `{name}` | {cell(each.description)} |")
            yield "\n".join(rows)
        elif isinstance(section.value, str):
            yield section.value
        elif isinstance(section.value, list):
            yield f"{section.kind.value.title()}: {cell(section.value[0].description)}"
        else:
            yield section.value.description


def cell(text):
    return " ".join(text.split()).replace("|", r"\|")


def value_of(default, function):
    """A default as it is written, or the value of the constant that it names."""
    if isinstance(default, griffe.ExprName) and default.name.isupper():
        return final(function.modules_collection[default.canonical_path]).value
    return default


def signature(name, function):
    kinds, parts = griffe.ParameterKind, []
    for each in function.parameters:
        if each.name in ("self", "cls"):
            continue
        stars = {kinds.var_positional: "*", kinds.var_keyword: "**"}.get(each.kind, "")
        if each.kind is kinds.keyword_only and not any(part.startswith("*") for part in parts):
            parts.append("*")
        default = "" if each.default is None or stars else f" = {value_of(each.default, function)}"
        parts.append(f"{stars}{each.name}: {each.annotation}{default}")
    start = f"{'await ' if 'async' in function.labels else ''}{name}("
    end = ")" if function.name == "__init__" else f") -> {function.returns}"
    line = f"{start}{', '.join(parts)}{end}"
    if len(line) > WIDTH:
        line = start + "".join(f"\n    {part}," for part in parts) + f"\n{end}"
    return f"```py\n{line}\n```"


def class_entry(kind):
    yield from described(kind)
    members = {name: final(each) for name, each in sorted(kind.all_members.items())}
    if (constructor := members.get("__init__")) and constructor.docstring:
        yield signature(kind.name, constructor)
        yield from described(constructor)
    public = [each for name, each in members.items() if each.docstring and name[0] != "_"]
    if attributes := [each for each in public if each.is_attribute]:
        rows = (f"| `{each.name}` | {cell(each.docstring.value)} |" for each in attributes)
        yield "\n".join(["| Member | Meaning |", "|---|---|", *rows])
    listed = kind.docstring and "Attributes:" in kind.docstring.value
    fields = [
        f"`{name}: {each.annotation}`"
        for name, each in members.items()
        if each.is_attribute and each.annotation and not each.docstring and name[0] != "_"
    ]
    if fields and not listed:
        yield f"Fields: {', '.join(fields)}."
    methods = [each for each in public if each.is_function]
    twins = [each for each in methods if each.docstring.value.startswith("See `")]
    if twins:
        yield f"Its awaitable methods are {', '.join(f'`{each.name}`' for each in twins)}."
    for method in (each for each in methods if each not in twins):
        yield f"#### {kind.name}.{method.name}"
        yield signature(method.name, method)
        yield from described(method)


def final(member):
    return member.final_target if member.is_alias else member


def package_entry(package):
    yield f"## {package.path}"
    names = sorted(map(str, package.exports), key=str.lower)
    # Both frameworks have a `CaesarRetriever`, and a link needs a heading that is unique.
    suffix = " for LlamaIndex" if package.path.startswith("llama_index") else ""
    yield ", ".join(f"[{name}](#{(name + suffix).lower().replace(' ', '-')})" for name in names)
    for name in names:
        found = final(package[name])
        yield f"### {name}{suffix}"
        if found.is_class:
            yield from class_entry(found)
        else:
            text = signature(name, found) if found.is_function else f"```text\n{found.value}\n```"
            yield text
            yield from described(found)


def main():
    parts = [INTRODUCTION, *(part for each in load() for part in package_entry(each))]
    text = "\n\n".join(parts) + "\n"
    if "--check" not in sys.argv:
        PAGE.write_text(text, "utf-8")
    elif PAGE.read_text("utf-8") != text:
        sys.exit("docs/reference.md is out of date. Run: make reference")


if __name__ == "__main__":
    main()
