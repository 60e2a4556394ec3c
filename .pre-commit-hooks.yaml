- id: caesar-agent-check
  name: Check cited claims
  description: Verifies the citations in Markdown files and notebooks against their sources.
  entry: caesar-agent check
  language: python
  # "." is this repository. The extra lets the hook run on the embedded engine.
  additional_dependencies: [".[local]"]
  files: (?i)\.(md|markdown|mdx|qmd|rmd|ipynb)$
  # One process asks about each page once, and keeps to one rate limit.
  require_serial: true
- id: caesar-agent-audit
  name: Audit linked claims
  description: Checks each sentence that links to a page against that page.
  entry: caesar-agent audit --stale
  language: python
  additional_dependencies: [".[local,office]"]
  files: (?i)\.(md|markdown|mdx|qmd|rmd|ipynb|html?|xhtml|docx)$
  require_serial: true
