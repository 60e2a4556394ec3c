"""What `caesar_read` shows of a page, and what the tools do for small models."""

import json
import re

import pytest

from caesar_agent import Caesar
from caesar_agent._core.flow import run
from caesar_agent.engine import LocalIndex
from caesar_agent.tools import CITE, READ, SEARCH, Toolbox
from caesar_agent.tracker import tracking_of
from tests.support.site import Site

URL = "https://port.test/fees"
MENU = "".join(f"* [Section {name}](https://port.test/{name})\n" for name in "abcdefg")
ARTICLE = "# Fees\n\nA berth costs [12 euros](https://port.test/list?a=(1)) a night."


def test_addresses_are_shown_only_on_request(backend):
    backend.pages[URL] = f"{ARTICLE} ![A boat](https://port.test/b.png)\n\n`[a](b)` {URL}/bare"
    call = backend.tools()
    text = call("read", source=URL).text
    assert f"A berth costs 12 euros a night. A boat\n\n`[a](b)` {URL}/bare" in text
    assert "links=true" in text
    for yes in (True, "true"):
        assert backend.pages[URL] in call("read", source="S1", links=yes).text
    assert call("read", source="S1", links="false").text == text


def test_the_article_comes_first_and_a_notice_above_it_stays(backend):
    backend.pages[URL] = f"{MENU}\nArchived\n\n{MENU}\n* Berths: 0 free\n\n{ARTICLE}\n\n{MENU}"
    result = backend.tools()("read", source=URL)
    body = result.text.split("\n\n", 1)[1]
    assert body.startswith("Archived\n\n* Berths: 0 free\n\n# Fees\n\nA berth costs 12 euros")
    assert body.count("Section a") == 1
    assert all(each["text"] in body for each in result.artifact["sources"][0]["excerpts"])


def test_a_link_around_paragraphs_is_hidden_too_and_watched_as_it_is_written(backend):
    teaser = f"[Also today\n\n### Ferries are late]({URL}/late)"
    backend.pages[URL] = f"{ARTICLE}\n\n{teaser}\n\nThe end."
    result = backend.tools()("read", source=URL)
    assert "a night.\n\nAlso today\n\n### Ferries are late\n\nThe end." in result.text
    excerpts = [each["text"].strip() for each in result.artifact["sources"][0]["excerpts"]]
    assert excerpts[1:] == [teaser, "The end."]


def test_a_page_that_is_only_a_list_of_links_is_shown(backend):
    backend.pages[URL] = MENU
    assert "Section g" in backend.tools()("read", source=URL).text


@pytest.mark.parametrize("budget", [500, 1_300])
def test_reading_on_neither_splits_a_link_nor_loses_a_word(tmp_path, budget):
    lines = [f"See [pier 😀 {n}](https://port.test/{'x' * (n % 9 * 20)}) today." for n in range(60)]
    page = tmp_path / "piers.md"
    page.write_text("\n\n".join(lines), encoding="utf-8")
    LocalIndex(tmp_path / "index").add(page)
    toolbox = Toolbox(Caesar(base_url=f"local:{tmp_path / 'index'}")._api, max_chars=budget)
    text, start = "", ["0"]
    while start:
        result = run(toolbox.call("caesar_read", {"source": str(page), "start_char": start[0]}))
        assert len(result.text) <= budget
        text += result.artifact["sources"][0]["excerpts"][0]["text"]
        start = re.findall(r"start_char=(\d+)", result.text)
    assert text.strip() == "\n\n".join(f"See pier 😀 {n} today." for n in range(60))


def test_a_quote_can_be_cited_as_it_was_shown(backend):
    backend.pages[URL] = ARTICLE
    call, shown = backend.tools(), "A berth costs 12 euros a night."
    call("read", source=URL)
    assert not call("cite", claim="It is 12 euros.", source="S1", quote=shown).is_error


def test_search_result_blocks_hold_the_same_text_a_sentence_at_a_time(backend):
    backend.pages[URL] = "# Fees\nA berth is $5. Power is $1.\n\n- Dogs\n- Cats"
    call = backend.tools(remind_to_cite=True)
    for result in (call("search", query="fees"), call("read", source="S1")):
        (block,) = result.as_search_results()
        assert (block["source"], block["citations"]) == (URL, {"enabled": True})
        assert block["title"].startswith("[S1] ")
        texts = [each["text"] for each in block["content"]]
        assert result.text.endswith("".join(texts))
        assert [each.strip() for each in texts[:5]] == [
            *("# Fees", "A berth is $5.", "Power is $1.", "- Dogs", "- Cats")
        ]
    backend.pages.clear()
    assert call("search", query="fees").as_search_results() == []


def test_the_reminder_is_opt_in_and_names_a_real_label(backend):
    backend.pages |= {"https://port.test/other": "Other.", URL: "word " * 5_000}
    assert "End each sentence" not in backend.tools()("read", source=URL).text
    call = backend.tools(remind_to_cite=True, max_chars=600)
    call("read", source="https://port.test/other")
    text = call("read", source=URL).text
    assert text.endswith("such as [S2].")
    assert len(text) <= 600


def test_a_model_is_told_when_its_own_filter_left_nothing(backend):
    backend.pages[URL] = ARTICLE
    result = backend.tools()("search", query="fees", include_domains=["example.org"])
    assert result.text.startswith("No results with your include_domains.")
    bound = backend.tools(search_options={"include_domains": ["example.org"]})
    assert bound("search", query="fees").text == "No results. Try other words."


@pytest.mark.parametrize("spec", [SEARCH, READ, CITE], ids=lambda spec: spec.name)
def test_a_strict_call_with_the_empty_values_is_the_plain_call(backend, spec):
    assert "example." not in json.dumps(spec)
    backend.pages[URL] = "A berth costs $5."
    needed = {"query": "berth", "source": URL, "claim": "A berth costs $5."}
    needed = {name: needed[name] for name in spec.parameters["required"]}
    empty = {
        name: json.loads(re.search(r'\[\]|""|\b0\b|false', field["description"])[0])
        for name, field in spec.parameters["properties"].items()
        if name not in needed
    }
    call, name = backend.tools(), spec.name.removeprefix("caesar_")
    assert call(name, **needed, **empty).text == call(name, **needed).text


def test_an_idle_collection_loses_its_labels_but_none_is_reused(backend):
    backend.pages |= {URL: ARTICLE, f"{URL}/2": "Other."}
    toolbox = Toolbox(tracking_of(backend.tracker).api)

    def read(source, collection):
        return run(toolbox.call("caesar_read", {"source": source}, collection=collection))

    read(URL, "idle"), read(URL, "busy")
    for n in range(120):
        read("S9", f"user-{n}")
        if n % 50 == 0:
            assert not read("S1", "busy").is_error
    assert read(f"{URL}/2", "idle").text.startswith("[S2]")
    assert read("S1", "idle").is_error


def test_a_tenant_does_not_find_the_page_that_another_read(tmp_path):
    with Site() as site:
        home = site.put("/home", "<h1>Home</h1><p>Welcome.</p>")
        offer = site.put("/offer", "<h1>Offer</h1><p>The salary is 91,000 euros.</p>")
        LocalIndex(tmp_path).add(home)
        toolbox = Toolbox(Caesar(base_url=f"local:{tmp_path}")._api)
        assert (
            "91,000" in run(toolbox.call("caesar_read", {"source": offer}, collection="ann")).text
        )
        bob, owner = (
            run(toolbox.call("caesar_search", {"query": "salary"}, collection=each)).text
            for each in ("bob", None)
        )
    assert ("91,000" in bob, "91,000" in owner) == (False, True)


def test_a_model_is_told_what_the_search_did_differently(tmp_path):
    (tmp_path / "a.md").write_text("Berths are cheap.")
    LocalIndex(tmp_path / "index").add(tmp_path / "a.md")
    toolbox = Toolbox(Caesar(base_url=f"local:{tmp_path / 'index'}")._api)
    query = "berths " + " ".join(f"w{n}" for n in range(2_000))
    text = run(toolbox.call("caesar_search", {"query": query})).text
    assert text.endswith("Berths are cheap.\n\nOnly the start of the query was used.")
