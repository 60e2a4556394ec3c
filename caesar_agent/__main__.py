"""`python -m caesar_agent`, the same as `caesar-agent`."""

from caesar_agent.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
