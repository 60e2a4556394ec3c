"""Finds the boxes that give a short fact its meaning: cards, tabs, summaries and grids."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from selectolax.lexbor import LexborNode

from caesar_agent.engine.extract.html import _tables
from caesar_agent.engine.extract.html._boilerplate import detach, holders
from caesar_agent.engine.extract.html._layout import (
    Layout,
    Role,
    children,
    classes,
    element_before,
    has_own_text,
    name_parts,
    words,
)
from caesar_agent.engine.extract.html._tables import Row

_BOXES = ("div", "section", "article", "a")
_CARD_NAMES = {"card", "plan", "tier", "tile", "stat", "metric"}
_TITLE_NAMES = {"title", "name", "heading", "question"}
_PANELS = "[role=tabpanel], .tab-pane, .tab-panel, .tabbed-block"
_TABS = "[role=tab], [data-toggle=tab], [data-bs-toggle=tab], .tabbed-labels > label"
_CELL_ROLES = ("cell", "gridcell", "columnheader", "rowheader")
_COLUMNS = re.compile(r"grid-cols-(\d+)|grid-template-columns:\s*(?:repeat\((\d+)|([^;(]+)(?:;|$))")
_FIGURE = re.compile(r"[\d✓✗✔✘]")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_LONGEST_CELL = 80
_MOST_COLUMNS = 12


def name_panels(body: LexborNode) -> dict[int, LexborNode]:
    """The tab, summary or button that opens each panel. These are taken out of the page.

    This comes before menus and hidden text are dropped: tabs look like a menu, and a closed panel
    is hidden.
    """
    labels = {}
    for summary in body.css("details > summary:first-of-type"):
        if summary.parent:
            labels[summary.parent.mem_id] = summary
    by_id = {node.id: node for node in body.css("[id]")}
    with_navigation = holders(body.css("nav, h1, main"))
    for button in body.css("button[aria-expanded][aria-controls]:not([aria-haspopup], nav *)"):
        panel = by_id.get(button.attrs.sget("aria-controls"))
        # An accordion's button in a heading already stands over its panel.
        if panel and len(words(button).split()) > 2 and panel.mem_id not in with_navigation:
            _reveal(panel)
    for panel in body.css("input[type=radio] + label + :is(div, section)"):  # Tabs by CSS alone.
        if label := element_before(panel):
            labels[panel.mem_id] = label
            _reveal(panel)
    tabs = list(dict.fromkeys(body.css(_TABS)))
    for tab, panel in _tab_pairs(body, tabs, by_id):
        labels[panel.mem_id] = tab
        _reveal(panel)
    used = {label.mem_id for label in labels.values()}
    for group in _groups(tabs):
        if any(tab.mem_id in used for tab in group):
            for tab in group:
                detach(tab)
    for label in labels.values():
        detach(label)
    return labels


def put_terms_first(body: LexborNode) -> None:
    """A figure is often written above its name: `<div><dd>37</dd><dt>berths</dt></div>`."""
    for group in body.css("dl > div:has(> dd:first-child), dl:has(> dd:first-child)"):
        parts = children(group)
        if [part.tag for part in parts] == ["dd", "dt"] * (len(parts) // 2):
            for value, term in zip(parts[::2], parts[1::2], strict=True):
                value.insert_before(term)  # This inserts a copy.
                detach(term)


def mark_cards(body: LexborNode, layout: Layout) -> None:
    for panel in layout.labels:
        layout.roles.setdefault(panel, Role.PANEL)
    for table in body.css("table:not(:has(th, thead))"):
        if _starts_with_data(_tables.rows_of(table)):
            layout.headless.add(table.mem_id)
    for node in (body, *body.css("div, section, main, article, form, li, dd")):
        parts = children(node)
        if len(parts) < 2 or has_own_text(node):
            continue
        if node.tag != "body" and (grid := _aria_grid(node) or _grid(node, parts)):
            layout.grids[node.mem_id] = grid
            layout.roles.setdefault(node.mem_id, Role.GRID)
            continue
        if node.tag == "div" and _is_named_card(node, parts[0]):
            layout.roles.setdefault(node.mem_id, Role.CARD)
        for part in _repeated(node, parts):
            if part.css_first("div, p, ul, ol, h2, h3, h4") and not _is_grid(part):
                layout.roles.setdefault(part.mem_id, Role.CARD)


def _reveal(panel: LexborNode) -> None:
    for name in ("hidden", "style", "class"):
        if name in panel.attrs:
            del panel.attrs[name]


def _tab_pairs(
    body: LexborNode, tabs: list[LexborNode], by_id: dict[str | None, LexborNode]
) -> Iterator[tuple[LexborNode, LexborNode]]:
    """Each tab with its panel: the one that names it or is named by it, or else the one in turn."""
    panels = list(dict.fromkeys(body.css(_PANELS)))
    labelled_by = {panel.attrs.sget("aria-labelledby"): panel for panel in panels}
    paired: set[int] = set()
    with_main = holders(body.css("main"))
    for tab in tabs:
        names = (tab.attrs.sget(key) for key in ("aria-controls", "data-bs-target", "href"))
        named = (by_id.get(name.removeprefix("#")) for name in names if name)
        panel = next(filter(None, named), None) or labelled_by.get(tab.id or "#")
        if panel and panel.mem_id not in with_main:
            paired |= {tab.mem_id, panel.mem_id}
            yield tab, panel
    tab_groups, panel_groups = (
        [group for group in _groups(nodes) if paired.isdisjoint(node.mem_id for node in group)]
        for nodes in (tabs, panels)
    )
    if len(tab_groups) == len(panel_groups):
        for group, shown in zip(tab_groups, panel_groups, strict=True):
            selected = [tab for tab in group if tab.attrs.sget("aria-selected") == "true"]
            if len(group) == len(shown) or len(selected) == len(shown) == 1:
                yield from zip(group if len(group) == len(shown) else selected, shown, strict=True)


def _groups(nodes: list[LexborNode]) -> list[list[LexborNode]]:
    """The nodes by their parent. An `<li>` around each does not part them."""
    groups: defaultdict[int, list[LexborNode]] = defaultdict(list)
    for node in nodes:
        parent = node.parent.parent if node.parent and node.parent.tag == "li" else node.parent
        groups[parent.mem_id if parent else 0].append(node)
    return list(groups.values())


def _is_named_card(node: LexborNode, first: LexborNode) -> bool:
    """Whether its class calls it a card, or that of its first part calls that a title."""
    has_title = first.tag in ("div", "span", "p", "a") and not _TITLE_NAMES.isdisjoint(
        name_parts(classes(first))
    )
    return has_title or not _CARD_NAMES.isdisjoint(name_parts(classes(node)))


def _repeated(parent: LexborNode, parts: list[LexborNode]) -> list[LexborNode]:
    """The boxes that a grid lays out, or that share their tag and a class with a sibling."""
    boxes = [part for part in parts if part.tag in _BOXES]
    if len(boxes) < 2:
        return []
    if not name_parts(classes(parent)).isdisjoint(("grid", "cols", "columns", "row")):
        return boxes
    marks = [{(box.tag, name) for name in classes(box).split() or [""]} for box in boxes]
    counts = Counter(mark for each in marks for mark in each)
    return [
        box
        for box, each in zip(boxes, marks, strict=True)
        if max(map(counts.__getitem__, each)) > 1
    ]


def _is_grid(node: LexborNode) -> bool:
    parts = children(node)
    return (
        len(parts) > 1 and not has_own_text(node) and bool(_aria_grid(node) or _grid(node, parts))
    )


def _aria_grid(node: LexborNode) -> tuple[list[Row], int] | None:
    if node.attrs.sget("role") not in ("table", "grid"):
        return None
    rows = [children(row) for row in node.css("[role=row]")]
    rows = [row for row in rows if any(cell.attrs.sget("role") in _CELL_ROLES for cell in row)]
    if sum(len(cell.text(strip=True)) for row in rows for cell in row) != len(
        node.text(strip=True)
    ):
        return None  # Some text is in no cell, or tables nest.
    has_header = rows and rows[0][-1].attrs.sget("role") == "columnheader"
    return (rows, int(bool(has_header))) if rows else None


def _grid(node: LexborNode, parts: list[LexborNode]) -> tuple[list[Row], int] | None:
    """Cells that a style lays out in columns, or rows of equal length under a row of names."""
    width = _column_count(node)
    if 1 < width < len(parts) and not len(parts) % width and all(map(_is_cell, parts)):
        rows = [parts[start : start + width] for start in range(0, len(parts), width)]
        if _has_header(rows):
            return rows, 1
        is_labelled = width == 2 and not any(_FIGURE.search(row[0].text()) for row in rows)
        return (rows, 0) if is_labelled and _FIGURE.search(node.text()) else None
    width = len(children(parts[0]))
    if not 2 < width <= _MOST_COLUMNS or any(part.tag != "div" for part in parts):
        return None
    rows = [children(part) for part in parts]
    if any(len(row) != width for row in rows) or any(map(has_own_text, parts)):
        return None
    is_named = not name_parts(classes(parts[0])).isdisjoint(("head", "header", "thead"))
    is_table = all(_is_cell(cell) for row in rows for cell in row)
    return (rows, 1) if is_table and (is_named or _has_header(rows)) else None


def _column_count(node: LexborNode) -> int:
    found = _COLUMNS.findall(f"{classes(node)} {node.attrs.sget('style')}")
    counts = [
        int((named or repeated)[:3] or len(listed.split())) for named, repeated, listed in found
    ]
    return max(counts, default=0)


def _is_cell(node: LexborNode) -> bool:
    if node.tag not in ("div", "span", "p", "b", "strong") or len(children(node)) > 2:
        return False
    return len(words(node)) <= _LONGEST_CELL and len(node.css("div, p, li, h2, h3, h4")) <= 2


def _has_header(rows: list[Row]) -> bool:
    """Whether the first row names columns: its corner is empty, or it alone has no figures."""
    corner, *names = map(words, rows[0])
    if not all(names) or not all(words(row[0]) for row in rows[1:]):
        return False
    has_figures = any(_FIGURE.search(cell.text()) for row in rows[1:] for cell in row[1:])
    return not corner or (len(names) > 1 and has_figures and not any(map(_FIGURE.search, names)))


def _starts_with_data(rows: list[Row]) -> bool:
    """Whether a table with no `<th>` starts with data: a row like its second.

    Two columns are names and their values, unless the first row is set in bold or stands over a
    column of figures, as "Price" does. With more columns the row is a header in doubt, because a
    change to a header stops the claims below it.
    """
    if len(rows) < 2 or len(rows[0]) != len(rows[1]):
        return False
    first, second = ([words(cell) for cell in row] for row in rows[:2])
    if first[0].endswith(":") and second[0].endswith(":"):
        return True
    if not first[0] or all(cell.css_first("b, strong") for cell in rows[0]):
        return False
    if len(first) == 2:
        figures = [_unit(words(row[-1])) is not None for row in rows[1:] if row]
        return _unit(first[1]) is not None or 2 * sum(figures) <= len(figures)
    units = [(_unit(a), _unit(b)) for a, b in zip(first, second, strict=True)]
    return all(a == b for a, b in units) and any(a for a, _ in units)


def _unit(cell: str) -> str | None:
    """What a figure is in, such as `$` or `mg`. Empty for a bare number; None for words."""
    if not any(map(str.isdigit, cell)):
        return None
    if _YEAR.search(cell) and len(cell) > len("2024/25"):
        return "date"
    return re.sub(r"[\d\s.,]", "", cell)
