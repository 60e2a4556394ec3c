"""Lets any layer's objects show themselves in a notebook without importing `report`."""

from importlib import import_module


class Displayable:
    """Hands IPython's request for HTML to the report layer, which is loaded only then."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        html: str = import_module("caesar_agent.report").notebook_html(self)
        return html
