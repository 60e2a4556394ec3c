"""Citing, watching and renewing: the writes that give a claim a baseline."""
