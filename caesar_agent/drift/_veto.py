"""The rules that go before a judge: edits that no model is needed to refuse."""

from caesar_agent.drift._facts import mentions, names, negations, numbers


def veto(claim: str, old_text: str, new_text: str) -> str | None:
    """Why the edit from `old_text` to `new_text` cannot be a rewording, if the rules can tell."""
    old, new, claimed = numbers(old_text), numbers(new_text), numbers(claim)
    # A number in the claim alone, as in "more than 20", was derived from any of the others.
    if lost := sorted((old - new) if claimed - old else (old - new) & claimed):
        return f"the number {lost[0]}, which the claim relies on, changed"
    if lost := sorted((names(old_text) & mentions(claim)) - mentions(new_text)):
        return f"the name {lost[0]!r}, which the claim relies on, changed"
    if negations(old_text) != negations(new_text):
        return "a negation was added or removed"
    return None
