"""Corrections, retractions and status fields that bear on evidence."""
