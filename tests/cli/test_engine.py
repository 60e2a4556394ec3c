from pathlib import Path

import pytest


def page(title, *links):
    anchors = "".join(f'<a href="{link}">Read about {link}</a> ' for link in links)
    return f"<title>{title}</title><p>This is the page about {title}. {anchors}</p>"


def test_adding_again_updates_what_changed(cli, docs):
    Path("docs/support.md").write_text("Support has ended.")
    assert cli("add", "docs") == (0, "Documents: 1 updated, 1 unchanged.\n", "")


def test_a_bad_file_in_a_folder_is_reported_and_stops_nothing(cli, docs):
    Path("docs/empty.md").touch()
    ran = cli("add", "docs", "--json")
    assert (ran.code, len(ran.json["unchanged"])) == (0, 2)
    assert ran.json["failed"] == [
        {"url": Path("docs/empty.md").resolve().as_uri(), "cause": "it is empty"}
    ]
    assert "empty.md: it is empty" in ran.err


def test_a_named_source_that_fails_exits_2(cli, site):
    ran = cli("add", site.origin + "/missing", site.put("/a", page("a")))
    assert (ran.code, ran.out) == (2, "Documents: 1 added, 1 failed.\n")


def test_a_folder_with_nothing_readable_exits_2(cli):
    Path("blank").mkdir()
    Path("blank/empty.md").touch()
    assert cli("add", "blank").code == 2


def test_crawl_with_a_limit(cli, site):
    start = site.put("/", page("home", "a", "b", "broken"))
    site.put("/a", page("a"))
    site.put("/b", page("b"))
    cut = cli("add", start, "--crawl", "--max-pages", 2, "--json").json
    assert (len(cut["added"]), cut["limit_reached"]) == (2, True)
    assert cli("add", start, "--crawl")[:2] == (0, "Documents: 1 added, 2 unchanged, 1 failed.\n")


def test_sitemap(cli, site):
    url = site.put("/a", page("a"))
    sitemap = site.put("/sitemap.xml", f"<urlset><url><loc>{url}</loc></url></urlset>")
    assert cli("add", "--sitemap", sitemap, "--json").json["added"] == [url]


def test_sources_are_listed_and_removed(cli, docs):
    url = Path("docs").resolve().as_uri()
    assert cli("sources").out.split() == ["folder", "2", "documents", url]
    (source,) = cli("sources", "--json").json
    assert list(source) == ["url", "kind", "documents", "added_at"]
    assert cli("remove", "docs/pricing.md", "--json").json == {"documents": 1}
    assert cli("remove", "docs").out == "Removed 1 document.\n"
    assert cli("sources", "--json").json == []
    assert cli("remove", "docs").code == 2


@pytest.mark.parametrize("words", [["add", "."], ["sources"], ["remove", "."], ["serve"]])
def test_a_hosted_base_url_exits_2_and_shows_the_setting(cli, api, words):
    ran = cli(*words, "--base-url", api.url)
    assert (ran.code, api.requests) == (2, [])
    assert "CAESAR_BASE_URL=local:" in ran.err


def test_serving_on_a_port_that_is_taken(cli, site):
    ran = cli("serve", "--port", site.origin.rpartition(":")[2])
    assert ran.code == 2
    assert "Choose another" in ran.err


def test_add_names_each_file_that_it_leaves_out(cli, docs):
    for name in ("memo.rtf", ".hidden.md", *(f"{number:02}.png" for number in range(22))):
        Path("docs", name).write_text("x")
    ran = cli("add", "docs")
    assert (ran.code, ran.out) == (0, "Documents: 2 unchanged; 24 left out.\n")
    for part in ("an RTF file", "memo.rtf", ".hidden.md", "19.png", "and 2 more"):
        assert part in ran.err
    assert len(cli("add", "docs", "--json").json["left_out"]) == 24


def test_a_bare_add_updates_every_source(cli, docs):
    Path("note.txt").write_text("One.")
    cli("add", "note.txt")
    Path("note.txt").write_text("Two.")
    Path("docs/new.md").write_text("New.")
    Path("docs/pricing.md").unlink()
    assert cli("add") == (0, "Documents: 1 added, 1 updated, 1 unchanged, 1 removed.\n", "")
    assert "--crawl needs the URL" in cli("add", "--crawl").err


def test_a_bare_add_says_when_there_is_no_source(cli):
    ran = cli("add")
    assert ran.code == 2
    assert "Name a file, a folder or a URL" in ran.err
