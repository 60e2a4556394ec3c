import codecs

import pytest

from caesar_agent._core.decoding import decode, read_lines

WESTERN = "Le café coûte 3 € — “déjà” payé.\nÇa va, Señor Müller?\n"
RUSSIAN = "Поддержка этой версии заканчивается в мае следующего года, обновитесь заранее.\n"
JAPANESE = "この版のサポートは来年の五月に終了します。早めに新しい版へ更新してください。\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_to_save_a_text_reads_the_same(encoding, newline, tmp_path):
    (tmp_path / "file").write_bytes(data := WESTERN.replace("\n", newline).encode(encoding))
    assert decode(data) == WESTERN
    assert list(read_lines(tmp_path / "file")) == WESTERN.splitlines(keepends=True)


def test_a_line_full_of_accents_is_not_guessed_at(tmp_path):
    (tmp_path / "file").write_bytes("ÄÖÜß\nété\n".encode("cp1252"))
    assert list(read_lines(tmp_path / "file")) == ["ÄÖÜß\n", "été\n"]


@pytest.mark.parametrize("text", ["naïve", "½ £5", "São João", "œuvre", "x²", "10 m³/s"])
def test_short_western_text_is_not_guessed_at(text):
    assert decode(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("text", "encoding"), [(RUSSIAN, "koi8-r"), (JAPANESE, "shift_jis"), (JAPANESE, "iso-2022-jp")]
)
def test_a_declared_charset_is_used(text, encoding):
    assert decode(text.encode(encoding), declared=encoding) == text


@pytest.mark.parametrize(
    ("actual", "declared"),
    [
        ("utf-8", "windows-1252"),
        ("cp1252", "utf-8"),
        ("cp1252", "iso-8859-1"),
        ("cp1252", "utf-16"),
        ("utf-16", "utf-8"),
        ("utf-16-le", "windows-1252"),
        ("cp1252", "no-such-charset"),
        ("cp1252", "unicode_escape"),
        ("cp1252", "zlib"),
    ],
)
def test_a_wrong_declaration_does_no_harm(actual, declared):
    assert decode(WESTERN.encode(actual), declared=declared) == WESTERN


@pytest.mark.parametrize(
    ("text", "encoding"), [(RUSSIAN, "cp1251"), (JAPANESE, "shift_jis"), (RUSSIAN, "utf-16-le")]
)
def test_other_scripts_are_recognised(text, encoding):
    assert decode((text * 3).encode(encoding)) == text * 3


def test_one_broken_byte_does_not_garble_utf8():
    assert decode(WESTERN.encode() + b"\xeb") == WESTERN + "ë"


@pytest.mark.parametrize("data", [b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE])
def test_nothing_is_the_empty_text(data):
    assert decode(data) == ""
