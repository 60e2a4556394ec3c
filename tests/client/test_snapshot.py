import pytest

from caesar_agent.client import ContentUnavailableError, _snapshot

NEW_TEXT = "Low water is at dusk. 🌙 " * 9


@pytest.fixture(autouse=True)
def _short_ranges(hosted):
    hosted.range_cap = 75


def edit(page, *, new_day):
    """Change the page just after this answer."""

    def entry(_body):
        page.text, page.day = NEW_TEXT, page.day + new_day

    return entry


def without_handles(body):
    del body["provenance"], body["doc"]["latest_capture_id"], body["doc"]["content_digest"]


def test_ranges_follow_the_servers_counts_and_pin_the_capture(client, hosted, page):
    snapshot = client.snapshot(page.url)
    assert (snapshot.text, snapshot.title) == (page.text, "A page")
    assert (snapshot.doc_id, snapshot.canonical_url) == (page.doc_id, page.url)
    assert (snapshot.capture_id, snapshot.content_digest) == (page.capture_id, page.digest)
    assert snapshot.capture_time.tzinfo
    assert [body["content"].get("range") for body in hosted.bodies] == [
        None,
        {"start_char": 75, "capture_id": page.capture_id},
        {"start_char": 150, "capture_id": page.capture_id},
    ]


def test_a_page_takes_one_request_if_the_server_allows(client, hosted, page):
    hosted.contract, hosted.range_cap, page.text = "june", 10**6, page.text * 500
    assert client.snapshot(page.url).text == page.text
    assert len(hosted.requests) == 1


@pytest.mark.parametrize("new_day", [True, False], ids=["stale_range", "same_capture_id"])
def test_an_edit_between_ranges_starts_the_read_again(client, hosted, page, new_day):
    hosted.play(None, edit(page, new_day=new_day))
    snapshot = client.snapshot(page.url)
    assert snapshot.text == NEW_TEXT
    assert (snapshot.capture_id, snapshot.content_digest) == (page.capture_id, page.digest)


def test_a_new_capture_is_noticed_without_a_warning(client, hosted, page):
    def silent(body):
        body["warnings"] = None
        del body["doc"]["content_digest"]

    hosted.play(edit(page, new_day=True), silent)
    assert client.snapshot(page.url).text == NEW_TEXT


def test_a_stale_range_is_heeded_when_nothing_else_tells(client, hosted, page):
    hosted.play(edit(page, new_day=True), lambda body: (without_handles(body), body.pop("content")))
    assert client.snapshot(page.url).text == NEW_TEXT


def test_with_no_handles_the_text_must_come_twice(client, hosted, page):
    hosted.always = without_handles
    hosted.play(lambda body: (without_handles(body), edit(page, new_day=True)(body)))
    snapshot = client.snapshot(page.url)
    assert (snapshot.text, snapshot.capture_id, snapshot.content_digest) == (NEW_TEXT, None, None)


def test_the_digest_of_another_capture_is_not_attached(client, hosted, page):
    hosted.always = lambda body: body["doc"].update(latest_capture_id="a-newer-one")
    snapshot = client.snapshot(page.url)
    assert (snapshot.capture_id, snapshot.content_digest) == (page.capture_id, None)


def test_a_page_that_never_holds_still_is_given_up(client, hosted, page):
    hosted.always = edit(page, new_day=True)
    with pytest.raises(ContentUnavailableError, match="changed while"):
        client.snapshot(page.url)
    assert len(hosted.requests) == 2 * _snapshot.MAX_PASSES


@pytest.mark.parametrize("earlier", [[], [None]], ids=["first_range", "second_range"])
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda body: body.pop("content"), "no content"),
        (
            lambda body: body.update(
                warnings=[{"code": "content_unavailable", "message": "Down."}]
            ),
            "Down",
        ),
        (lambda body: body["content"].update(char_count=0), "no way to continue"),
        (lambda body: body["content"].pop("char_count"), "no way to continue"),
        (lambda body: body["content"].update(start_char=3), "another range"),
        (lambda body: body["content"].pop("text"), "no content"),
    ],
)
def test_a_part_is_never_passed_off_as_the_whole(client, hosted, page, earlier, fault, cause):
    hosted.play(*earlier, fault)
    with pytest.raises(ContentUnavailableError, match=cause):
        client.snapshot(page.url)


def test_a_server_that_ignores_the_range_is_caught(client, hosted, page):
    first = {"text": page.text[:75], "char_count": 75, "truncated": True}
    hosted.always = lambda body: body.update(content=first)
    with pytest.raises(ContentUnavailableError, match="another range"):
        client.snapshot(page.url)
    assert len(hosted.requests) == _snapshot.MAX_ECHOES + 1


def test_an_empty_page_is_no_snapshot(client, page):
    page.text = " \n"
    with pytest.raises(ContentUnavailableError, match="empty"):
        client.snapshot(page.url)


@pytest.mark.parametrize(("limit", "value"), [("MAX_RANGES", 5), ("MAX_CHARS", 300)])
def test_an_endless_page_is_given_up(client, hosted, page, monkeypatch, limit, value):
    monkeypatch.setattr(_snapshot, limit, value)
    page.text = "x" * 10_000
    with pytest.raises(ContentUnavailableError, match="no end"):
        client.snapshot(page.url)
    assert len(hosted.requests) == 5
