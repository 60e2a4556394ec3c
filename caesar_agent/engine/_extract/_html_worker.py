"""A script: HTML on standard input, its page or its problem as JSON on standard output."""

import json
import sys

from caesar_agent.engine._errors import RefusedError, UnreadableError
from caesar_agent.engine._extract._html import parse

if __name__ == "__main__":
    try:
        found = vars(parse(sys.stdin.buffer.read().decode()))
    except (RefusedError, UnreadableError) as error:
        found = {"problem": str(error), "refused": isinstance(error, RefusedError)}
    json.dump(found, sys.stdout)
