"""The scripts that put no spaces between words, as ranges for a character class.

All three ranges are stored formats: changing one needs a migration of what it names.
"""

_MYANMAR_KHMER_HAN = "\u1000-\u109f\u1780-\u17ff\u3400-\u9fff"
_THAI_LAO = "\u0e00-\u0eff"
_TIBETAN = "\u0f00-\u0fff"
_KANA = "\u3040-\u30ff"
_KANA_LETTERS = "\u3005\u3041-\u30fa\u30fc-\u30ff"  # With 々, and without the middle dot.
_RARE_HAN = "\uf900-\ufaff\U00020000-\U0003ffff"
_HANGUL = "\uac00-\ud7af"  # Korean has spaces, but joins particles to its words.

UNSPACED = _MYANMAR_KHMER_HAN + _THAI_LAO + _TIBETAN + _KANA + _RARE_HAN
"""Folding reads each of these characters as a word. Stored quotes are counted by it."""

PAIRED_IN_STORE = _MYANMAR_KHMER_HAN + _THAI_LAO + _KANA + _HANGUL
"""The citation store's `recall` indexes these in overlapping pairs."""

PAIRED_IN_INDEX = _MYANMAR_KHMER_HAN + _THAI_LAO + _KANA_LETTERS + _HANGUL
"""The engine's search looks for these in overlapping pairs."""
