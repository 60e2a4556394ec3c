URL = "https://example.org/kestrel"
QUOTE = "It is supported until May 2027."
CLAIM = "Support ends in May 2027."
PAGE = f"""# Kestrel

## Lifetime

Kestrel 3 came out in spring. {QUOTE}

## Quotas

A project may store 40 gigabytes. Backups run every night.

Page revision one.
"""
