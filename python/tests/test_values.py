from decimal import Decimal

import pytest

import tailfold


def test_xpath_gives_python_values():
    expression = "1, 1.5, 1e0, 'a', true(), 9223372036854775807 + 1, [1, (), (2, 3)], map { 'k': [] }, /a/b"
    expected = [1, Decimal("1.5"), 1.0, "a", True, 2**63, [1, None, [2, 3]], {"k": []}, "<b/>"]
    result = tailfold.xpath(expression, "<a><b/></a>")
    assert (result, list(map(type, result))) == (expected, list(map(type, expected)))
    assert (tailfold.xpath("()"), tailfold.xpath("1", as_list=True)) == ([], [1])
    assert tailfold.xpath("count($a), $b + 1, $c", variables={"a": None, "b": "2", "c": [True, 1.5]}) == [
        0,
        3,
        True,
        1.5,
    ]


def test_xml_as_text_bytes_or_a_path(style, tmp_path):
    (tmp_path / "a.xml").write_text("<é/>", encoding="utf-16")
    for xml in ["<é/>", "<é/>".encode(), tmp_path / "a.xml"]:
        assert style.transform(xml) == "é 6"


def test_errors_have_a_code_and_a_place(style):
    with pytest.raises(tailfold.Error) as caught:
        style.transform("<a>\n<b></a>")
    assert (caught.value.kind, caught.value.code, caught.value.line) == ("input", "FODC0002", 2)
    with pytest.raises(tailfold.Error, match="XPST0017"):
        style.function("my:nothing")
    with pytest.raises(TypeError):
        style.transform("<a/>", {"n": object()})


def test_messages_and_warnings_are_passed_on(capsys):
    with pytest.warns(RuntimeWarning, match="a.dtd"):
        assert tailfold.xpath("trace(1, 'seen')", "<!DOCTYPE a SYSTEM 'a.dtd'><a/>") == 1
    assert "seen" in capsys.readouterr().err
