"""What only a real process can show."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from caesar_agent import AuthenticationError, Caesar

needs_signals = pytest.mark.skipif(os.name == "nt", reason="it sends POSIX signals")


def interruptible():
    """A test run in the background ignores Ctrl-C, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_help_imports_no_library():
    script = (
        "import sys; from caesar_agent.cli import main; main(['--help']); main(['verify', '-h']);"
        "sys.exit(str({'httpx', 'pydantic', 'rich', 'sqlalchemy'} & set(sys.modules)))"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.stderr == "set()\n"


def test_only_the_demo_names_a_framework():
    folder = Path(sys.modules["caesar_agent.cli"].__file__).parent
    texts = {each.name: each.read_text(encoding="utf-8") for each in folder.rglob("*.py")}
    naming = [name for name, text in texts.items() if "langchain" in text or "llama_index" in text]
    assert naming == ["_demo.py"]


@needs_signals
def test_a_closed_pipe_ends_it_quietly(spawn, support):
    reading, writing = os.pipe()
    os.close(reading)
    process = spawn("verify", stdout=writing, env={"FORCE_COLOR": "1"})
    os.close(writing)
    assert (process.communicate(timeout=120)[1], process.returncode) == (b"", 141)


PING = b'{"jsonrpc": "2.0", "id": 1, "method": "ping"}\n'


@needs_signals
def test_mcp_ends_quietly_when_its_client_has_gone(spawn, docs):
    process = spawn("mcp", stdin=subprocess.PIPE)
    process.stdout.close()
    process.stdin.write(PING)
    process.stdin.close()
    assert (process.wait(120), process.stderr.read()) == (141, b"")


@needs_signals
def test_mcp_stops_on_ctrl_c(spawn, docs):
    process = spawn("mcp", stdin=subprocess.PIPE, bufsize=0, preexec_fn=interruptible)
    process.stdin.write(PING)
    assert json.loads(process.stdout.readline())["id"] == 1
    process.send_signal(signal.SIGINT)
    assert (process.wait(30), process.stderr.read()) == (130, b"")


@needs_signals
def test_ctrl_c_does_not_wait_for_a_server_that_hangs(spawn, support, pricing, api):
    api.status = None
    process = spawn("verify", "--base-url", api.url, "--timeout", "600", preexec_fn=interruptible)
    assert api.asked.wait(120)
    process.send_signal(signal.SIGINT)
    assert (process.communicate(timeout=30), process.returncode) == ((b"", b""), 130)


@needs_signals
def test_serve_takes_its_key_from_the_variable_and_stops_on_ctrl_c(spawn, docs):
    env = {"CAESAR_API_KEY": "our-own-key"}
    process = spawn("serve", "--port", "0", "--json", env=env, preexec_fn=interruptible)
    url = json.loads(b"".join(process.stdout.readline() for _ in range(3)))["base_url"]
    with Caesar("our-own-key", url) as client:
        assert client.search("supported").results[0].title == "Support"
    with Caesar(base_url=url) as client, pytest.raises(AuthenticationError):
        client.search("supported")
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=30)[1] == b"Press Ctrl-C to stop.\n"
    assert process.returncode == 130
