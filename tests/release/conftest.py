import shutil
import sqlite3
from contextlib import closing

import pytest

from .world import FIXTURES, Backend, Unpickler, places_of


@pytest.fixture
def backend():
    with Backend() as backend:
        yield backend


@pytest.fixture
def folder(backend, tmp_path):
    """Copies of the released databases, with the stores pointed at this run's backend."""
    for path in FIXTURES.glob("*.sqlite"):
        shutil.copyfile(path, tmp_path / path.name)
    for path in tmp_path.glob("*store.sqlite"):
        with closing(sqlite3.connect(path)) as db, db:
            for table in ("caesar_citations", "caesar_baselines"):
                db.execute(f"UPDATE {table} SET backend = ?", [backend.base_url])
    return tmp_path


@pytest.fixture
def load(backend, folder):
    """Unpickle a released object by its name."""

    def load(name):
        data = (FIXTURES / "pickles" / f"{name}.pickle").read_bytes()
        return Unpickler(data, places_of(backend, folder)).load()

    return load
