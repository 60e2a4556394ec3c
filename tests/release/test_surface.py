"""Today's code offers all that the release did. It may offer more."""

import inspect
import json
import pickle
from io import BytesIO
from pkgutil import resolve_name

import pytest

from caesar_agent import Caesar

from . import surface
from .surface import losses, signature_losses
from .world import FIXTURES, SUPPORT, Backend

RECORD = json.loads((FIXTURES / "record.json").read_text())


def function_losses(released, function):
    if released["async"] != inspect.iscoroutinefunction(function):
        yield "it changed between sync and async"
    yield from signature_losses(released["parameters"], surface.parameters(function))


@pytest.mark.parametrize("name", RECORD["names"])
def test_a_public_name_keeps_its_members_and_signatures(name):
    released, current = RECORD["names"][name], surface.public_objects()[name]
    if "parameters" in released:
        assert not list(function_losses(released, current))
        return
    assert not [each for each in released["bases"] if not issubclass(current, resolve_name(each))]
    assert set(released["fields"]) <= set(surface.fields_of(current))
    assert not [each for each in released["attributes"] if not hasattr(current, each)]
    assert {each: current[each].value for each in released["values"]} == released["values"]
    assert not [
        f"{method}: {loss}"
        for method, facts in released["methods"].items()
        for loss in function_losses(facts, getattr(current, method))
    ]


def unset_options(name, method):
    """The released `**options` of a method, each as `None`."""
    *_, last = RECORD["names"][name]["methods"][method]["parameters"].values()
    return dict.fromkeys(last["options"])


def test_every_released_option_is_accepted():
    """A signature with `**options` does not show which are."""
    search = unset_options("caesar_agent:Caesar", "search")
    with Backend() as backend, Caesar(base_url=backend.base_url) as client:
        (result,) = client.search("supported", **search).results
        assert client.read(SUPPORT, **unset_options("caesar_agent:Caesar", "read")).doc
        feedback = unset_options("caesar_agent:Caesar", "feedback")
        assert client.feedback("result_helpful", result, **feedback).accepted
        for name in ("CaesarRetriever", "CaesarSearchTool", "CaesarReadTool", "CaesarToolkit"):
            resolve_name(f"langchain_caesar:{name}")(client=client, **search)
        resolve_name("langchain_caesar:CaesarLoader")("supported", client=client, **search)
        resolve_name("llama_index.retrievers.caesar:CaesarRetriever")(client=client, **search)
        resolve_name("llama_index.tools.caesar:CaesarToolSpec")(client=client, **search)
        reader = resolve_name("llama_index.readers.caesar:CaesarReader")(client=client)
        assert reader.load_data(query="supported", **search)


@pytest.mark.parametrize("name", RECORD["pickled_names"])
def test_a_name_in_a_released_pickle_resolves(name):
    unpickler = pickle.Unpickler(BytesIO(pickle.dumps(None, protocol=4)))
    unpickler.load()  # This sets its protocol: only from 4 on may a name have dots.
    assert callable(unpickler.find_class(*name.split(":")))


def test_the_program_keeps_its_flags():
    assert not list(losses(RECORD["program_flags"], surface.arguments()["flags"]))


@pytest.mark.parametrize("command", RECORD["commands"])
def test_a_command_keeps_its_arguments(command):
    released, current = RECORD["commands"][command], surface.arguments(command)
    # A positional may come to take more values, or none, as long as it takes what it did.
    wider = {(1, "+"), (1, "*"), ("+", "*")}
    pairs = zip(released["positional"], current["positional"], strict=True)
    current["positional"] = [old if (old, new) in wider else new for old, new in pairs]
    assert not list(losses(released, current))
    added = current["flags"].keys() - released["flags"].keys()
    assert not [flag for flag in added if current["flags"][flag]["required"]]


def test_the_commands_keep_their_exit_codes_and_json(tmp_path):
    assert not list(losses(RECORD["command_results"], surface.command_results(tmp_path)))


def test_failures_keep_their_exit_codes():
    assert surface.failure_exits() == RECORD["failure_exits"]


def test_the_tools_keep_their_arguments(tmp_path):
    assert not list(losses(RECORD["tools"], surface.tool_schemas(tmp_path)))


def test_the_server_keeps_its_routes(tmp_path):
    assert not list(losses(RECORD["http"], surface.http_routes(tmp_path)))


@pytest.mark.parametrize(
    ("function", "compatible"),
    [
        (lambda a, b=1, **options: None, True),
        (lambda a, b=1, c=2, *, x=None, y=None, z=None: None, True),
        (lambda a, b=1, *, x=None: None, False),
        (lambda a, c=2, b=1, **options: None, False),
        (lambda a, *, b=1, **options: None, False),
        (lambda a, b=2, **options: None, False),
        (lambda a, b=1, *, c, **options: None, False),
        (lambda renamed, b=1, **options: None, False),
    ],
)
def test_the_rule_for_signatures(function, compatible):
    released = surface.parameters(lambda a, b=1, **options: None)
    released["options"]["options"] = ["x", "y"]
    assert any(signature_losses(released, surface.parameters(function))) != compatible
