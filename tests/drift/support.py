"""One page to edit, and short ways to ask what became of a quote."""

from caesar_agent.drift import Page, compare, locate

PAGE = """\
# Heron storage guide

Heron is an object store. This guide covers its plans and limits.

## Retention

Backups are kept for 30 days. Restores take about an hour.

The archive tier costs less. It can hold 40 TB. It is read once a day.

Snapshots are taken in these regions:

- Dublin
- Osaka
  - on weekdays
- [x] Lima

## Plans

| Plan | Price | Seats |
|---|---|---|
| Solo | $8 | 1 |
| Crew | $30 | 10 |

A bucket holds 10² objects. The sensor works down to -5 °C.

```yaml
client:
  timeout: 30
server:
  workers: 4
```

## Help

Ask the "duty desk" when you can't find an [answer](https://example.org/faq).

Last reviewed 2 April 2026.
"""
BACKUPS = "Backups are kept for 30 days."


def check(before, after, quote, **choice):
    old = Page(before)
    evidence = locate(old, quote, **choice)
    assert evidence is not None
    return compare(old, Page(after), evidence.quote, evidence.occurrence)


def edited(old, new, page=PAGE):
    assert old in page
    return page.replace(old, new, 1)


def after_edit(quote, old, new, page=PAGE):
    return check(page, edited(old, new, page), quote)
