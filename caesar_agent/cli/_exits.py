"""The exit codes. Scripts depend on them."""

from enum import IntEnum


class Exit(IntEnum):
    OK = 0
    NOT_REUSABLE = 1
    BAD_INPUT = 2
    AUTHENTICATION = 3
    API_ERROR = 4
    TIMEOUT = 5
    BUG = 70  # Python's own code for a crash is 1, which a script would take for drift.
    INTERRUPTED = 130  # This and the next are what a shell reports for the signal.
    CLOSED_PIPE = 141
