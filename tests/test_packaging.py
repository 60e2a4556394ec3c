import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

import caesar_agent

ROOT = Path(__file__).parents[1]


def test_the_lowest_lock_pins_each_lower_bound():
    """Or `make test-lowest` would vouch for releases that it never ran."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    locked = (ROOT / "requirements/lowest.lock").read_text()
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", locked, re.MULTILINE))
    tested = [each for name in Requirement(extras["all"][0]).extras for each in extras[name]]
    # LlamaIndex needs pydantic 2.11.5. `check_installs.py oldest` runs the core on 2.11.0.
    pins["pydantic"] = pins["pydantic"].rpartition(".")[0]
    for requirement in map(Requirement, project["dependencies"] + tested):
        if requirement.name == project["name"]:
            continue
        [bound] = [each.version for each in requirement.specifier if each.operator == ">="]
        assert Version(pins[requirement.name]) == Version(bound), requirement


def test_every_public_name_loads():
    for name in dir(caesar_agent):
        assert getattr(caesar_agent, name), name
    assert not hasattr(caesar_agent, "Tracking")


@pytest.mark.parametrize("command", ["commands._search", "commands._index", "_failures"])
def test_commands_that_need_no_store_load_no_sql_library(command):
    code = f"import sys, caesar_agent.cli.{command}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"sqlalchemy", "jinja2"}.isdisjoint(loaded)


def test_the_client_loads_no_framework_engine_or_sql():
    code = "import sys; from caesar_agent import Caesar; Caesar(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = {"sqlalchemy", "sqlite3", "langchain_core", "llama_index", "caesar_agent.engine"}
    assert heavy.isdisjoint(loaded)
