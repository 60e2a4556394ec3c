"""Reads claims and pages into the clauses, words, names and negations that are compared."""
