"""What importing costs, beside httpx and pydantic with one model, each in a new interpreter."""

import argparse
import subprocess
import sys
from statistics import median

STATEMENTS = {
    "httpx, pydantic, one model": "import httpx, pydantic\nclass M(pydantic.BaseModel): x: int",
    "import caesar_agent": "import caesar_agent",
    "from caesar_agent import Caesar": "from caesar_agent import Caesar",
}
HEAVY = ("langchain_core", "llama_index", "sqlalchemy", "sqlite3", "caesar_agent.engine")
PROBE = """
import sys, time
started = time.process_time()
{statement}
print(time.process_time() - started, *(name for name in {heavy} if name in sys.modules))
"""


def probe(statement: str) -> list[str]:
    """The CPU seconds that the statement took, then the heavy modules that it loaded."""
    script = PROBE.format(statement=statement, heavy=HEAVY)
    return subprocess.check_output([sys.executable, "-c", script], text=True).split()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=15)
    rounds = [
        {name: probe(statement) for name, statement in STATEMENTS.items()}
        for _ in range(parser.parse_args().rounds)
    ]
    seconds = {name: median(float(each[name][0]) for each in rounds) for name in STATEMENTS}
    baseline = next(iter(seconds.values()))
    for name, took in seconds.items():
        heavy = ", ".join(rounds[0][name][1:]) or "none"
        print(f"{name:32} {took * 1e3:6.0f} ms {took / baseline:5.2f}x  heavy modules: {heavy}")


if __name__ == "__main__":
    main()
