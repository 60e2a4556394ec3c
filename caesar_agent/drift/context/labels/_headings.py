"""Finds the headings that a block stands under."""

from caesar_agent.drift.context._brevity import Brevity
from caesar_agent.drift.context._furniture import is_furniture, is_teaser, is_widget_title
from caesar_agent.drift.context.labels._label import Label, Role
from caesar_agent.drift.document._blocks import Block, Kind
from caesar_agent.drift.document._page import Page

_BOX_LENGTH = 2
_FARTHEST_HEADING = 500


def same_headings(old: Page, was: Block, new: Page, now: Block) -> bool:
    """Whether two blocks stand under the same path of headings."""
    return len(was.headings) == len(now.headings) and all(
        old.titles[before].matches(new.titles[after])
        for before, after in zip(was.headings, now.headings, strict=True)
    )


def heading_labels(page: Page, block: Block, brevity: Brevity) -> list[Label]:
    """The title, the headings and the bold caption over a block, outermost first."""
    path = _path(page, block, brevity)
    if block.is_trailing:
        return [Label.of(page, Role.TITLE, each) for each in path if each is page.title]
    labels = [Label.of(page, _role(page, each, path), each) for each in path]
    if caption := block.caption:
        is_aside = is_furniture(caption) or is_widget_title(caption)
        labels.append(Label.of(page, Role.NEARBY if is_aside else Role.CAPTION, caption))
    return labels


def _role(page: Page, heading: Block, path: tuple[Block, ...]) -> Role:
    if heading.level == 1 or heading is page.title:
        return Role.TITLE
    return Role.HEADING if heading is path[-1] else Role.OUTER_HEADING


def _path(page: Page, block: Block, brevity: Brevity) -> tuple[Block, ...]:
    """The block's headings, as if the page had no widgets.

    Markdown cannot say where a widget ends, so its heading would stand over the rest of the
    article, and hide the article's own heading.
    """

    def is_foreign(heading: Block) -> bool:
        is_in_box = block.index - heading.index <= _BOX_LENGTH
        if is_teaser(heading) and heading.level > 1:
            return not (is_in_box and brevity > Brevity.FULL)
        is_widget = heading.level > 1 and (is_widget_title(heading) or is_furniture(heading))
        return is_widget and not (is_in_box and brevity >= Brevity.PHRASE)

    if not any(map(is_foreign, block.headings)):
        return block.headings
    path: list[Block] = []
    level = block.level or 7
    for above in reversed(page.blocks[max(0, block.index - _FARTHEST_HEADING) : block.index]):
        if above.kind is Kind.HEADING and above.level < level and not is_foreign(above):
            path.append(above)
            level = above.level
    outer = [each for each in block.headings if each.level < level and not is_foreign(each)]
    return (*outer, *reversed(path))
