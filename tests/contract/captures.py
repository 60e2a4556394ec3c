"""Finds out whether a search captures a page anew, which the API's documents do not say.

It matters because a check can only be as fresh as the latest capture.
"""

import time


def what_a_search_does(client, query, pause=3.0):
    """Compare a page's capture time before a search, in its result, and after it."""

    def searched():
        result = client.search(query, verbosity="full", max_results=1).results[0]
        return result, result.provenance.capture_time

    def read(result):
        time.sleep(pause)  # Capture times may have whole seconds only.
        return client.snapshot(result).capture_time

    result, _ = searched()
    before, before_again = read(result), read(result)
    time.sleep(pause)
    again, in_result = searched()
    assert again.doc_id == result.doc_id, "The best result changed. Try a more exact query."
    after = client.snapshot(result).capture_time
    assert None not in (before, after), "The server gives no capture times."
    if before != before_again:
        finding = "Every read gives a new capture time, so the effect of a search cannot be told"
    elif after > before:
        finding = "A search captures the page anew"
    elif in_result and in_result > before:
        finding = "A search does not capture the page anew: a result's capture_time is its own time"
    else:
        finding = "A search does not capture the page anew"
    return f"{finding} (read before: {before}; in the result: {in_result}; read after: {after})."
