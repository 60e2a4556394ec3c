"""Finds the labels that evidence stands under: headings, lead-ins, and the names of cards."""
