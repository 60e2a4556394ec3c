"""Installs the core and each extra alone, outside the checkout, and has each do its job.

    python scripts/check_installs.py [CASE ...]

The wheel is built from the working tree; the `git` case installs the last commit. `oldest` is the
core on its lower bounds. A neighbour is a package that users have beside us, and is installed with
`all`. The `nli` case downloads PyTorch and a model, so it runs only when it is named.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from caesar_agent.engine import LocalIndex, serve

ROOT = Path(__file__).resolve().parents[1]
UV = Path(sys.executable).with_name("uv")
JOBS = Path(__file__).with_name("install_jobs.py")
EXTRAS = ("local", "office", "langchain", "llama-index", "mcp", "notebook", "postgres", "all")
NEIGHBOURS = ("crewai", "langchain-mcp-adapters", "deepagents")
CASES = ("core", "oldest", *EXTRAS, "git", *NEIGHBOURS)


def newest(package):
    """The release that it gets alone, so that no older one is taken to make room for us."""
    command = [UV, "pip", "compile", "--quiet", "--no-header", "--no-annotate", "-"]
    pins = subprocess.check_output(command, input=package, text=True).split()
    return next(each for each in pins if each.startswith(f"{package}=="))


def install(case, wheel, folder):
    subprocess.check_call([UV, "venv", "--quiet", "--seed", "--python", sys.executable, folder])
    python = folder / "bin" / "python"
    if case == "git":
        wanted = [f"caesar-agent-kit[all] @ git+{ROOT.as_uri()}"]
    elif case == "oldest":  # The tests' own tools need newer releases of some than we do.
        wanted = ["--resolution=lowest-direct", "--requirements", ROOT / "pyproject.toml", wheel]
    elif case in NEIGHBOURS:
        wanted = [f"{wheel}[all]", newest(case)]
    else:
        wanted = [wheel if case == "core" else f"{wheel}[{case}]"]
    if case in ("core", "nli"):  # As most users do it, and with their pip's choice of PyTorch.
        command = [python, "-m", "pip", "install"]
    else:
        command = [UV, "pip", "install", "--python", python, "--link-mode=copy"]
    subprocess.check_call([*command, "--quiet", *wanted])
    return python


def check(case, wheel, scratch):
    python = install(case, wheel, scratch / "environment")
    page = scratch / "policy.md"
    page.write_text("# Kestrel\n\nIt is supported until May 2027.\n")
    with LocalIndex(scratch / "index") as index:
        index.add(page)
    with serve(scratch / "index") as server:
        settings = {
            "CAESAR_BASE_URL": server.url,
            "CAESAR_STORE": str(scratch / "citations.db"),
            "PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}",
        }

        def run_job(**more):
            job = shutil.copy(JOBS, scratch)
            subprocess.check_call(
                [python, job, case], cwd=scratch, env=os.environ | settings | more
            )

        if case != "postgres":
            return run_job()
        sys.path.append(str(ROOT))
        from tests.support.postgres import Postgres

        with Postgres() as database:
            return run_job(CAESAR_STORE=database.new_store())


def main():
    with tempfile.TemporaryDirectory() as dist:
        subprocess.check_call([UV, "build", "--quiet", "--out-dir", dist, ROOT])
        [wheel] = Path(dist).glob("*.whl")
        for case in sys.argv[1:] or CASES:
            with tempfile.TemporaryDirectory() as scratch:
                check(case, wheel, Path(scratch).resolve())
            print(f"{case}: works", flush=True)


if __name__ == "__main__":
    main()
