"""From the words on the command line to a command and its arguments."""

from argparse import REMAINDER, SUPPRESS, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from difflib import get_close_matches

from caesar_agent.cli._command_table import COMMANDS, SECTIONS, Command
from caesar_agent.cli._options import SETTINGS

_PROGRAM = "caesar-agent"
_ABOUT = "Search, cite, and re-verify a claim against its source before you reuse it."
_ENDING = """\
The API key is read from CAESAR_API_KEY.
Exit codes: 0 success, 1 a claim is not reusable, 2 bad input,
3 authentication, 4 API error, 5 time-out."""


def parse(argv: Sequence[str]) -> tuple[Command, Namespace]:
    """Parse in two steps. Unlike subparsers, this lets options stand anywhere on the line."""
    program = _program_parser()
    args = program.parse_args(argv)
    if args.version:
        from importlib.metadata import version

        print(_PROGRAM, version("caesar-agent-kit"))
        program.exit()
    if not args.words:
        program.exit(2, program.format_help())
    name, *rest = args.words
    if name not in COMMANDS:
        close = get_close_matches(name, COMMANDS, n=1)
        hint = f"Did you mean {close[0]}?" if close else f"See {_PROGRAM} --help."
        program.error(f"there is no command {name!r}. {hint}")
    parser = _command_parser(COMMANDS[name])
    # Before Python 3.13, intermixed parsing loses the "--" that ends the options.
    parse_rest = parser.parse_args if "--" in rest else parser.parse_intermixed_args
    return COMMANDS[name], parse_rest(rest, args)


def _program_parser() -> ArgumentParser:
    parser = ArgumentParser(
        _PROGRAM,
        usage="%(prog)s COMMAND [ARGUMENTS] [OPTIONS]",
        description="\n\n".join([_ABOUT, *map(_listing, SECTIONS)]),
        epilog=f"Run `{_PROGRAM} COMMAND --help` for a command's own options.\n{_ENDING}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    parser.add_argument("words", nargs=REMAINDER, help=SUPPRESS)
    _add_settings(parser)
    return parser


def _command_parser(command: Command) -> ArgumentParser:
    summary = command.summary[0].upper() + command.summary[1:]
    parser = ArgumentParser(
        f"{_PROGRAM} {command.name}",
        usage=" ".join(filter(None, ["%(prog)s", command.usage, "[OPTIONS]"])),
        description=f"{summary}. {command.more}",
        allow_abbrev=False,
    )
    for argument in command.arguments:
        parser.add_argument(argument.name, **argument.keywords)
    _add_settings(parser)
    return parser


def _add_settings(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("settings, before or after the command")
    for argument in SETTINGS:
        group.add_argument(argument.name, **argument.keywords)


def _listing(section: str) -> str:
    rows = (f"  {command.name:<9}{command.summary}" for command in SECTIONS[section])
    return "\n".join([f"{section}:", *rows])
