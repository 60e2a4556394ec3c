from pkgutil import resolve_name

import pytest

from caesar_agent.cli._argument_parser import parse
from caesar_agent.cli._command_table import COMMANDS


def test_help_lists_every_command(cli):
    ran = cli("--help")
    assert ran.code == 0
    assert all(f"\n  {name} " in ran.out for name in COMMANDS)
    assert max(map(len, ran.out.splitlines())) <= 80


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_and_a_function(cli, name):
    ran = cli(name, "--help")
    assert (ran.code, ran.out.split()[:3]) == (0, ["usage:", "caesar-agent", name])
    assert callable(resolve_name(f"caesar_agent.cli.{COMMANDS[name].function}"))


def test_version(cli):
    assert cli("--version").out.startswith("caesar-agent 0.")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ([], "usage:"),
        (["verfy"], "Did you mean verify?"),
        (["verify", "--older"], "--older"),
        (["verify", "--older-than", "1"], "such as 90s"),
        (["verify", "--older-than", "soon"], "such as 90s"),
        (["search", "x", "--format", "tiny"], "ids_only"),
        (["search", "x", "--api-key", "secret"], "--api-key"),
        (["search", "x", "--max-results", "many"], "--max-results"),
        (["cite", "only a claim"], "SOURCE"),
        (["report"], "--out"),
    ],
)
def test_a_mistake_exits_2(cli, words, said):
    ran = cli(*words)
    assert (ran.code, ran.out) == (2, "")
    assert said in ran.err


SETTINGS = ["--base-url", "local:x", "--store=s.db", "--collection", "team", "--json"]


@pytest.mark.parametrize("words", [[*SETTINGS, "list"], ["list", *SETTINGS]])
def test_settings_stand_before_or_after_the_command(words):
    _, args = parse(words)
    assert (args.base_url, args.store, args.collection) == ("local:x", "s.db", "team")
    assert args.json


def test_the_later_setting_wins():
    assert parse(["--store", "a", "list", "--store", "b"])[1].store == "b"


def test_options_may_stand_between_arguments():
    assert parse(["add", "a", "--crawl", "b"])[1].sources == ["a", "b"]
    assert parse(["verify", "a", "--json", "b"])[1].ids == ["a", "b"]


def test_two_dashes_end_the_options():
    _, args = parse(["search", "--json", "--", "--crawl", "-v"])
    assert args.query == ["--crawl", "-v"]


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("0", 0), ("90s", 90), ("15m", 900), ("1.5h", 5400), ("1D", 86400), ("1w 1s", 604801)],
)
def test_ages(text, seconds):
    assert parse(["verify", "--older-than", text])[1].older_than == seconds
