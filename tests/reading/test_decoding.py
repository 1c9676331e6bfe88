"""Files in any encoding."""

import io
import sys

import pytest

import symterp as st
from symterp.reading import decoding
from symterp.reading.decoding import decode, read_text

TEXT = "x,Größe (µm)\n1,−2\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_unicode_is_read_with_or_without_a_mark(encoding, mark):
    assert decode((mark + TEXT).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("text", "page"),
    [
        ("Temperatur (°C);Größe\n1;½\n", "cp1252"),
        ("x,y\n1,–2\n", "cp1252"),
        ("Время измерения;Температура образца\n1;2\n", "cp1251"),
        ("時間(秒),測定した温度の値\n1,2\n", "cp932"),
    ],
)
def test_a_code_page_is_recognised_and_named_in_a_warning(text, page):
    with pytest.warns(UserWarning, match=f"read as {page}.*--encoding"):
        assert decode(text.encode(page), "f") == text


@pytest.mark.filterwarnings("error")
def test_a_named_encoding_is_used():
    assert decode("Délka,čas\n".encode("cp1250"), "f", "cp1250") == "Délka,čas\n"


@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n", "\u2028"])
def test_every_line_end_is_one_line_end(end):
    assert decode(f"a{end}b{end}\x1a".encode(), "f") == "a\nb\n"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00", None, "not a text file"),
        (b"x\n\xff", "utf-8", "line 2 of f is not utf-8"),
        (b"x", "klingon", "give a name such as utf-8"),
        (b"x", "hex", "give a name such as utf-8"),
    ],
)
def test_what_cannot_be_decoded_is_explained(data, encoding, message):
    with pytest.raises(st.InputError, match=message):
        decode(data, "f", encoding)


def test_standard_input_is_decoded_like_a_file(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_text("-") == TEXT


def test_what_is_no_file_is_explained(tmp_path):
    for given, message in ((tmp_path / "no", "not exist"), (tmp_path, "folder"), (3, "a path")):
        with pytest.raises(st.InputError, match=message):
            read_text(given)


def test_no_more_than_the_limit_is_read(monkeypatch):
    monkeypatch.setattr(decoding, "MOST_BYTES", 10**6)
    file = io.BytesIO(b"1" * 3 * 10**6)
    with pytest.raises(st.InputError, match="limit of 1 MB"):
        read_text(file)
    assert file.tell() == 10**6 + 1
