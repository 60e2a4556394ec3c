"""The stemmer, and the stop words of a query."""

from functools import lru_cache

import snowballstemmer

STOP_WORDS = frozenset(
    """a about am an and any are as at be been but by can could did do does for from had has have
    how i if in into is it its me my of on or our s should so t than that the their them then there
    these they this those to us was we were what when where which who whom why will with would you
    your""".split()  # noqa: SIM905
)
"""Words that say nothing of a text's topic."""


@lru_cache(maxsize=50_000)
def stem(word: str) -> str:
    """Snowball's English stem of a lower-case word: "supported" and "supports" give "support".

    The citation store indexes claims by these stems, so another stemmer needs a migration.
    """
    # A stemmer keeps state while it works, so threads cannot share one.
    root: str = snowballstemmer.stemmer("english").stemWord(word)
    return root
