"""The public API explains itself to `help`, and in tracebacks."""

import inspect
import pydoc
import re
from importlib.metadata import version

import pytest

import caesar_agent
from caesar_agent import AsyncCaesar, AsyncCitationTracker, Caesar, SearchOptions
from tests.release.surface import is_ours, public_objects

PUBLIC = {
    name: each
    for name, each in public_objects().items()
    if inspect.isfunction(each) or (inspect.isclass(each) and is_ours(each.__module__))
}


def own_methods(kind):
    """The public methods that we define, but for those that implement a framework's interface."""
    theirs = {name for base in kind.__mro__ if not is_ours(base.__module__) for name in vars(base)}
    for name in dir(kind):
        method = inspect.getattr_static(kind, name, None)
        if inspect.isfunction(method) and not name.startswith("_") and name not in theirs:
            yield method


def options(kind):
    """What a class is made with: the fields of a framework's model, or else its parameters."""
    if issubclass(kind, BaseException) or (kind.__module__ == "caesar_agent" and is_model(kind)):
        return set()  # Users get these, and do not make them.
    if is_model(kind):
        ours = (base for base in kind.__mro__ if is_ours(base.__module__))
        theirs = (base for base in kind.__mro__ if not is_ours(base.__module__))
        declared = {name for base in ours for name in inspect.get_annotations(base)}
        inherited = {name for base in theirs for name in inspect.get_annotations(base)}
        return declared & set(kind.model_fields) - inherited
    return parameters(kind.__init__) if is_ours(getattr(kind.__init__, "__module__", "")) else set()


def is_model(kind):
    return hasattr(kind, "model_fields")


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return {each.name for each in found if not each.kind.name.startswith("VAR")} - {"self"}


def described(*documented):
    text = "\n".join(inspect.getdoc(each) or "" for each in documented)
    return set(re.findall(r"^ +(\w+): \S", text, re.MULTILINE))


@pytest.mark.parametrize("name", PUBLIC)
def test_it_reports_the_module_that_it_is_imported_from(name):
    assert PUBLIC[name].__module__ == name.partition(":")[0]


@pytest.mark.parametrize("name", PUBLIC)
def test_its_docstrings_describe_every_option(name):
    found, missing = PUBLIC[name], {}
    assert found.__doc__
    if inspect.isclass(found) and name != "caesar_agent.engine:Server":  # Only `serve` makes one.
        missing[name] = options(found) - described(found, found.__init__)
    for function in own_methods(found) if inspect.isclass(found) else [found]:
        assert function.__doc__, function
        missing[function.__name__] = parameters(function) - described(function)
    assert {where: names for where, names in missing.items() if names} == {}


@pytest.mark.parametrize("client", [Caesar, AsyncCaesar])
def test_help_lists_the_options_of_search(client):
    shown = pydoc.render_doc(client.search)
    assert "**options" not in shown
    assert parameters(client.search) == {"query", *SearchOptions.__annotations__}
    assert "max_results: How many results" in shown


def test_an_async_method_has_the_whole_description():
    assert "never refuses" in AsyncCitationTracker.watch.__doc__


def test_the_version():
    assert caesar_agent.__version__ == version("caesar-agent-kit")
