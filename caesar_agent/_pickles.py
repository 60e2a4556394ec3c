"""Lets the pickles of earlier releases load, though the modules that they name have moved.

`tests/release` lists every path that a release can have pickled. When one of those moves, add a
line here. Nothing else imports the old paths.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "caesar_agent._display": "caesar_agent._core.display",
    "caesar_agent._errors": "caesar_agent._core.errors",
    "caesar_agent.engine._report": "caesar_agent.engine",
    "caesar_agent.engine._server": "caesar_agent.engine",
    "caesar_agent.engine._sources": "caesar_agent.engine",
    "caesar_agent.tools._domains": "caesar_agent.documents",
    "caesar_agent.tools._labels": "caesar_agent.answers",
    "caesar_agent.tracker._chunks": "caesar_agent.tracker.checks._chunks",
    "caesar_agent.tracker._judging": "caesar_agent.tracker.checks._judging",
    "caesar_agent.tracker._ladder": "caesar_agent.tracker.checks._checker",
    "caesar_agent.tracker._store": "caesar_agent.tracker.store",
    "caesar_agent.tracker._store._store": "caesar_agent.tracker.store",
    "llama_index.readers.caesar._nodes": "llama_index.readers.caesar.nodes",
}
_RENAMED = {"Ladder": "Checker"}


class _OldPaths:
    """An import hook that serves each old path as a module that forwards to the new one."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new = import_module(_MOVED[module.__name__])

        def forward(name: str) -> object:
            return getattr(new, _RENAMED.get(name, name))

        vars(module)["__getattr__"] = forward


def install() -> None:
    """Add the hook last, so that it is asked only about modules that do not exist."""
    sys.meta_path.append(_OldPaths())
