"""Every bound on size, depth and time. `docs/engine.md` and `docs/formats.md` list them."""

MIB = 1024 * 1024

MAX_PAGE_BYTES = 10 * MIB  # Formats that are text, also after unpacking.
MAX_FILE_BYTES = 50 * MIB  # PDF, Office files and notebooks, which hold images.
MAX_UNPACKED_BYTES = 200 * MIB  # The parts of an Office file.
MAX_TEXT_CHARS = 10 * MIB
MAX_HTML_TAGS = 500_000
MAX_HTML_DEPTH = 2_000
MAX_HTML_REOPENED = 2_000_000
MAX_TABLE_CELLS = 500_000
MAX_PAGES = 5_000  # Of a PDF or a deck.
MAX_JSON_DEPTH = 100
MAX_LINES = 1_000_000
MAX_PASSAGES = 50_000

# Above this size, any document is parsed in a process of its own under the next two limits.
ISOLATED_BYTES = MIB // 2
MAX_PARSE_MEMORY = 1024 * MIB
PARSE_SECONDS = 60.0

MAX_REDIRECTS = 10
MAX_CODINGS = 3  # Layers of compression in one response.
FETCH_SECONDS = 20.0

# What one search may spend on bringing the index up to date.
REFRESH_SECONDS = 6.0
PAGES_REFRESHED_A_SEARCH = 8  # Besides its results.
FILES_SCANNED_A_SECOND = 5_000  # Up to this many files are scanned before every search.
DEFAULT_MAX_AGE = 86_400.0  # Seconds for which a web page's copy is shown without asking.
RETRY_SECONDS = 300.0  # A page that did not answer is asked again after this, or its max_age.

MAX_SITEMAPS = 50
MAX_CRAWL_DELAY = 30.0

MAX_REQUEST_BYTES = MIB
MAX_QUERY_CHARS = 2_000
MAX_QUERY_TERMS = 64
MAX_QUERY_VARIANTS = 5

CAPTURES_KEPT = 100
SEARCHES_KEPT = 100_000
