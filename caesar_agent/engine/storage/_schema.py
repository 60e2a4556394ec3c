"""The format of the index, as the ordered steps that build it.

An index records how many steps it has had. To change the format, append a step; never edit one
that was released.
"""

APPLICATION_ID = 0x43534149  # "CSAI": tells our file from other SQLite databases.

_TOKENIZER = "porter unicode61 remove_diacritics 2 categories 'L* N* Co M*' tokenchars '_'"

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE sources (
            location TEXT PRIMARY KEY,
            kind TEXT NOT NULL,
            origin TEXT,
            added_at TEXT NOT NULL
        )""",
        "CREATE INDEX sources_by_origin ON sources (origin)",
        """CREATE TABLE documents (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            doc_id TEXT NOT NULL UNIQUE,
            canonical_url TEXT NOT NULL,
            source_url TEXT NOT NULL,
            final_url TEXT NOT NULL,
            title TEXT NOT NULL,
            description TEXT,
            published_at TEXT,
            language TEXT,
            content_digest TEXT NOT NULL,
            capture_id TEXT NOT NULL,
            capture_time TEXT NOT NULL,
            first_seen_at TEXT NOT NULL,
            last_seen_at TEXT NOT NULL,
            extracted_at TEXT NOT NULL,
            extractor INTEGER NOT NULL,
            fingerprint TEXT NOT NULL,
            etag TEXT,
            gone INTEGER NOT NULL
        )""",
        """CREATE TABLE contents (
            document INTEGER PRIMARY KEY REFERENCES documents ON DELETE CASCADE,
            headings TEXT NOT NULL,
            links TEXT NOT NULL,
            markdown TEXT NOT NULL
        )""",
        """CREATE TABLE memberships (
            source TEXT NOT NULL REFERENCES sources ON DELETE CASCADE,
            document INTEGER NOT NULL REFERENCES documents ON DELETE CASCADE,
            PRIMARY KEY (source, document)
        ) WITHOUT ROWID""",
        "CREATE INDEX memberships_by_document ON memberships (document)",
        """CREATE TABLE captures (
            position INTEGER PRIMARY KEY,
            document INTEGER NOT NULL REFERENCES documents ON DELETE CASCADE,
            capture_id TEXT NOT NULL,
            capture_time TEXT NOT NULL,
            content_digest TEXT NOT NULL,
            UNIQUE (document, capture_id)
        )""",
        """CREATE TABLE passages (
            key INTEGER PRIMARY KEY,
            start_char INTEGER NOT NULL,
            end_char INTEGER NOT NULL,
            section TEXT NOT NULL
        )""",
        f"""CREATE VIRTUAL TABLE document_index
            USING fts5(title, headings, labels, body, parts, tokenize="{_TOKENIZER}")""",
        f"""CREATE VIRTUAL TABLE passage_index
            USING fts5(heading, body, parts, tokenize="{_TOKENIZER}")""",
        """CREATE TABLE searches (
            position INTEGER PRIMARY KEY,
            search_id TEXT NOT NULL UNIQUE,
            session_id TEXT NOT NULL,
            searched_at TEXT NOT NULL,
            query TEXT NOT NULL,
            doc_ids TEXT NOT NULL
        )""",
        """CREATE TABLE feedback (
            feedback_id TEXT PRIMARY KEY,
            session_id TEXT NOT NULL,
            received_at TEXT NOT NULL,
            event TEXT NOT NULL
        )""",
    ),
    (
        "ALTER TABLE contents ADD COLUMN page_starts TEXT NOT NULL DEFAULT '[]'",
        # The same bytes as the first extractor writes them. NULL until a citation needs that.
        "ALTER TABLE contents ADD COLUMN first_markdown TEXT",
        # In seconds; NULL is the default. Under format 1, a search never asked an origin.
        "ALTER TABLE sources ADD COLUMN max_age REAL",
        "UPDATE sources SET max_age = 9e999",
        # The state of each file when it was last read, to find edits without reading it again.
        """CREATE TABLE file_states (
            url TEXT PRIMARY KEY,
            signature TEXT NOT NULL,
            settled INTEGER NOT NULL
        ) WITHOUT ROWID""",
        # When a search last tried to bring the page up to date, and failed.
        "ALTER TABLE documents ADD COLUMN failed_at TEXT",
    ),
)
