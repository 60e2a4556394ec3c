"""One progress bar for terminals and notebooks."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(
    label: str, *, total: int | None, unit: str, show: bool
) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances a bar on standard error, or in the notebook's cell."""
    if not show:
        yield lambda _count: None
        return
    with warnings.catch_warnings():
        # Without ipywidgets, tqdm warns and draws a text bar, which is all that is needed.
        warnings.simplefilter("ignore")
        from tqdm.auto import tqdm

    with tqdm(desc=label, total=total, unit=unit, leave=False) as bar:
        yield bar.update
