"""Describes what the installed code offers, as JSON, and finds what a description has lost."""

import asyncio
import dataclasses
import inspect
import io
import json
import os
import runpy
import subprocess
import sys
import time
from argparse import ArgumentParser
from contextlib import chdir, redirect_stderr, redirect_stdout
from datetime import datetime
from enum import Enum
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import httpx
from pydantic import BaseModel

from caesar_agent import CitationTracker
from caesar_agent.engine import LocalIndex, serve
from tests.support.hosted import error

from .world import CLAIM, SUPPORT, Backend

PACKAGES = (
    "caesar_agent",
    "caesar_agent.engine",
    "langchain_caesar",
    "llama_index.postprocessor.caesar",
    "llama_index.readers.caesar",
    "llama_index.retrievers.caesar",
    "llama_index.tools.caesar",
)


def is_ours(module):
    return module.startswith(PACKAGES)


def public_objects():
    modules = map(import_module, PACKAGES)
    return {f"{m.__name__}:{name}": getattr(m, name) for m in modules for name in m.__all__}


def losses(released, current, path=""):
    """Where `current` lacks or alters what `released` has. A dict may gain keys."""
    if isinstance(released, dict) and isinstance(current, dict):
        for key, value in released.items():
            if key in current:
                yield from losses(value, current[key], f"{path}/{key}")
            else:
                yield f"{path}/{key} is missing"
    elif isinstance(released, list) and isinstance(current, list) and len(released) == len(current):
        for index, pair in enumerate(zip(released, current, strict=True)):
            yield from losses(*pair, f"{path}/{index}")
    elif released != current:
        yield f"{path} was {released!r} and is {current!r}"


# Python


def parameters(function):
    """Each parameter's kind, and its default if it has one, in order."""
    return {
        each.name: {"kind": each.kind.name}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    }


def signature_losses(released, current):
    """Why a call that suits the `released` parameters might not suit the `current` ones."""
    kinds = {each["kind"] for each in current.values()}
    positional = [name for name, each in current.items() if each["kind"].startswith("POSITIONAL")]
    for position, (name, old) in enumerate(released.items()):
        new = current.get(name)
        if old["kind"].startswith("VAR"):
            spelled_out = "options" in old and set(old["options"]) <= set(current)
            if old["kind"] not in kinds and not spelled_out:
                yield f"some of *{name} are no longer accepted"
        elif new is None:
            yield f"{name} is missing"
        elif new["kind"] not in (old["kind"], "POSITIONAL_OR_KEYWORD"):
            yield f"{name} became {new['kind']}"
        elif old["kind"] != "KEYWORD_ONLY" and positional.index(name) != position:
            yield f"{name} moved"
        elif "default" in old and old["default"] != new.get("default"):
            yield f"the default of {name} was {old['default']} and is {new.get('default')}"
    for name, new in current.items():
        if name not in released and "default" not in new and not new["kind"].startswith("VAR"):
            yield f"{name} is new and required"


def fields_of(kind):
    """The fields of a dataclass, a pydantic model or a named tuple."""
    if dataclasses.is_dataclass(kind):
        return [each.name for each in dataclasses.fields(kind)]
    return list(kind.model_fields if issubclass(kind, BaseModel) else getattr(kind, "_fields", ()))


def plain(value):
    """All that can be read of a value, as JSON: its fields, attributes and properties."""
    kind = type(value)
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple) and not fields_of(kind):
        return [plain(each) for each in value]
    if isinstance(value, datetime):
        return value.isoformat()
    if not is_ours(kind.__module__):
        return value if isinstance(value, str | int | float | None) else kind.__name__
    ours = [base for base in kind.__mro__ if is_ours(base.__module__)]
    properties = [n for base in ours for n, v in vars(base).items() if isinstance(v, property)]
    names = [*fields_of(kind), *getattr(value, "__dict__", ()), *properties]
    if isinstance(value, Exception):
        names.append("args")
    return {name: plain(getattr(value, name)) for name in names if not name.startswith("_")}


# The command


def run(*words):
    """Run `python -m caesar_agent` in this process. Returns its exit code and its output."""
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    code = 0
    with patch("sys.argv", ["caesar-agent", *words]), redirect_stdout(out), redirect_stderr(err):
        try:
            runpy.run_module("caesar_agent", run_name="__main__")
        except SystemExit as stop:
            code = int(stop.code or 0)
    return code, out.buffer.getvalue().decode()


def arguments(*command):
    """A command's arguments, from the parser that prints its help."""
    with patch.object(ArgumentParser, "print_help", autospec=True) as print_help:
        assert run(*command, "--help")[0] == 0
    found = {"positional": [], "flags": {}}
    for action in print_help.call_args.args[0]._actions:
        if not action.option_strings:
            found["positional"].append(action.nargs or 1)
        for flag in action.option_strings:
            facts = {"takes_value": action.nargs != 0, "required": action.required}
            # With `None`, the default is the library's, which the signatures hold.
            if action.default is not None:
                facts["default"] = action.default
            if action.choices:
                facts["choices"] = dict.fromkeys(action.choices, True)
            found["flags"][flag] = facts
    return found


def shape(value):
    """JSON with each value replaced by its type, and each array by the union of its items."""
    if isinstance(value, dict):
        return {key: shape(each) for key, each in value.items()}
    if isinstance(value, list):
        merged = {}
        for each in value:
            merged = _union(merged, {"[]": shape(each)})
        return merged
    return {} if value is None else {f"<{type(value).__name__}>": {}}


def _union(one, other):
    return {key: _union(one.get(key, {}), other.get(key, {})) for key in one | other}


def command_results(folder):
    """The exit code and the shape of the JSON of each command, in one session."""
    found = {}
    settings = ["--base-url", "local:index", "--store", "store.db"]

    def call(name, *words):
        code, printed = run(*settings, *words, "--json")
        value = json.loads(printed) if printed else None
        found[name] = {"exit": code, "json": shape(value)}
        return value

    with chdir(folder):
        page, other = Path("support.md"), Path("plans.md")
        page.write_text(f"# Support\n\n{CLAIM}\n")
        other.write_text("# Plans\n\n## Version 3\n\nIt costs 40 euros a month.\n")
        Path("broken.pdf").write_text("Not a PDF.")
        call("add", "add", "support.md", "plans.md")
        call("add, unreadable", "add", "broken.pdf")
        call("sources", "sources")
        for verbosity in ("ids_only", "compact", "standard", "full"):
            call(f"search, {verbosity}", "search", "supported", "--format", verbosity)
        call("read", "read", "support.md", "--max-chars", "20")
        first = call("cite", "cite", CLAIM, "support.md")["id"]
        call("cite, quote", "cite", "It costs 40 euros.", "plans.md", "--quote", "40 euros")
        call("cite, absent quote", "cite", CLAIM, "support.md", "--quote", "Nowhere at all")
        call("verify", "verify")
        with CitationTracker(store="store.db") as tracker:
            Path("notes.md").write_text(f"So[^{first}].\n\n{tracker.citations()[0].footnote()}\n")
        call("check", "check", "notes.md")
        page.write_text(page.read_text().replace("2027", "2026"))
        other.write_text(other.read_text().replace("Version 3", "Version 4"))
        call("verify, stale", "verify")
        call("check, stale", "check", "notes.md")
        call("cite, stale", "cite", "It costs 40 euros.", "plans.md", "--quote", "40 euros")
        call("list", "list")
        header = run(*settings, "list", "--csv")[1].splitlines()[0].lstrip("\ufeff")
        found["list --csv"] = {column: index for index, column in enumerate(header.split(","))}
        call("history", "history", first)
        call("report", "report", "--out", "report.html")
        call("renew", "renew", first, "--claim", CLAIM.replace("2027", "2026"))
        call("export", "export", "--out", "export.jsonl")
        call("forget", "forget", first)
        call("history, unknown id", "history", first)
        call("import", "import", "export.jsonl")
        call("remove", "remove", "support.md")
        call("no such command", "fly")
        found["serve"] = {"json": shape(_first_line(*settings, "serve", "--port", "0", "--json"))}
    return found


def _first_line(*words):
    command = [sys.executable, "-m", "caesar_agent", *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            text = b""
            while not text.rstrip().endswith(b"}") and (line := process.stdout.readline()):
                text += line
            return json.loads(text)
        finally:
            process.terminate()


def failure_exits():
    """The exit code for each way in which a backend can fail."""
    faults = {str(status): error(status, "refused") for status in (400, 401, 402, 403, 404)}
    found = {}
    with Backend() as backend:
        read = ("read", SUPPORT, "--base-url", backend.base_url)
        for name, backend.fault in faults.items():
            found[name] = run(*read)[0]
        backend.fault = lambda body: time.sleep(1)
        found["time-out"] = run(*read, "--timeout", "0.05")[0]
    return found


# Tools and HTTP


def tool_schemas(folder):
    """The arguments of each tool, as each framework shows them to a model."""
    from langchain_core.utils.function_calling import convert_to_openai_tool
    from mcp import ClientSession, StdioServerParameters
    from mcp.client.stdio import stdio_client

    from caesar_agent import Caesar
    from langchain_caesar import CaesarToolkit
    from llama_index.tools.caesar import CaesarToolSpec

    base_url, store = f"local:{folder / 'index'}", str(folder / "store.db")

    async def over_mcp():
        words = ["-m", "caesar_agent", "mcp", "--base-url", base_url, "--store", store]
        server = StdioServerParameters(command=sys.executable, args=words, env=dict(os.environ))
        async with stdio_client(server, sys.__stderr__) as pipes, ClientSession(*pipes) as client:
            await client.initialize()
            tools = (await client.list_tools()).model_dump(by_alias=True)["tools"]
        return [{"name": tool["name"], "parameters": tool["inputSchema"]} for tool in tools]

    with CitationTracker(Caesar(base_url=base_url), store) as tracker:
        langchain = map(convert_to_openai_tool, CaesarToolkit(tracker).get_tools())
        llama_index = CaesarToolSpec(tracker=tracker).to_tool_list()
        offered = {
            "langchain": [tool["function"] for tool in langchain],
            "llama_index": [tool.metadata.to_openai_tool()["function"] for tool in llama_index],
            "mcp": asyncio.run(over_mcp()),
        }
    return {
        framework: {tool["name"]: _tool_arguments(tool["parameters"]) for tool in tools}
        for framework, tools in offered.items()
    }


def _tool_arguments(schema):
    return {
        "required": sorted(schema["required"]),
        "types": {name: each.get("type") for name, each in schema["properties"].items()},
    }


def http_routes(folder):
    """The status, headers and shape of each route's answer, and of the refusals."""
    page = folder / "served.md"
    page.write_text(f"# Support\n\n{CLAIM}\n")
    with LocalIndex(folder / "served") as index:
        index.add(page)
    found = {}
    with serve(folder / "served") as server, httpx.Client(base_url=server.url) as http:

        def ask(name, body=None):
            answer = http.request(*name.split()[:2], json=body)
            headers = {each: True for each in answer.headers if each.startswith("x-")}
            found[name] = {"status": answer.status_code, "headers": headers}
            found[name]["json"] = shape(answer.json())
            return answer.json()

        search = ask("POST /v1/search", {"query": "supported", "response": {"verbosity": "full"}})
        ids = {"doc_id": search["results"][0]["doc_id"]}
        sections = ["metadata", "content", "passages", "capture_history"]
        ask("POST /v1/document", ids | {"include": sections})
        ids["search_id"] = search["search_id"]
        ask("POST /v1/feedback", ids | {"event_type": "result_helpful"})
        ask("POST /v1/search with no query", {})
        ask("GET /v1/search")
        ask("POST /v1/other", {})
    return found
