import tracemalloc

from markdown_it import MarkdownIt

from caesar_agent._text.markdown_blocks import BlockParser

BLOCKS = """\
# Title

- one
  - two

    > three
    > ===

1. ```
   four
   ```

| five | six |
|------|-----|
| 7    | 8   |

    nine

<p>ten</p>

"""


def test_the_tokens_are_those_of_the_library_across_batches():
    source = BLOCKS * 200
    plain = MarkdownIt("commonmark").enable("table").disable("inline").parse(source)
    assert BlockParser(20).enable("table").tokens(source, {}) == [
        (each.type, each.tag, each.nesting, each.content, None if each.nesting else tuple(each.map))
        for each in plain
    ]


def test_a_long_list_takes_little_memory_for_each_item():
    parser, items = BlockParser(20), 10_000
    tracemalloc.start()
    try:
        parser.tokens("- an item\n" * items, {})
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak / items < 600  # The library's own tokens take 1,800 bytes.
