"""What the command writes, as other programs read it."""

import base64
import html
import subprocess
import sys

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow.parquet import encryption

MEASURES = ["distance", "error-rate", "diff"]
ROW = ["chat", "act", 3, 0.75, "[-ch-]a{+c+}t"]


def tailfold(*arguments):
    return subprocess.run([sys.executable, "-m", "tailfold", *arguments], capture_output=True, check=False)


@pytest.mark.parametrize("backend", ["auto", "plain", "evaluator", "native"])
def test_the_command_has_every_backend(backend):
    expression = "fold-left(1 to 100, 0, function($sum, $n) { $sum + $n })"
    assert tailfold("xpath", "--backend", backend, expression).stdout == b"5050\n"


def annotate(path):
    return tailfold("annotate", path, "-o", path, "--measure", ",".join(MEASURES))


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["a", "b"], ["a", "b", *MEASURES]),
        ([0, 1], ["0", "1", *MEASURES]),
        (pd.period_range("2020", periods=2, freq="M"), ["2020-01", "2020-02", *MEASURES]),
        (pd.MultiIndex.from_tuples([("q", 1), ("q", 2)]), [("q", "1"), ("q", "2"), *[(it, "") for it in MEASURES]]),
    ],
)
def test_pandas_reads_any_labels(tmp_path, labels, expected):
    frame = pd.DataFrame([ROW[:2]], columns=labels, index=pd.Index([7], name="id"))
    frame.attrs = {"exact": [0.1 + 0.2, 10**30]}
    frame.to_parquet(tmp_path / "t")
    assert annotate(tmp_path / "t").stderr == b""
    result = pd.read_parquet(tmp_path / "t")
    assert (list(result.columns), list(result.loc[7]), result.attrs) == (expected, ROW, frame.attrs)


@pytest.mark.parametrize("compression", ["lz4", "brotli"])
def test_polars_keeps_the_types_that_only_it_has(tmp_path, compression):
    wide = pl.Series([2**100], dtype=pl.Int128)
    frame = pl.DataFrame({"wide": wide, "list": wide.implode(), "a": ["chat"], "b": ["act"]})
    frame.write_parquet(tmp_path / "t", compression=compression)
    assert annotate(tmp_path / "t").stderr == b""
    assert pl.read_parquet(tmp_path / "t").rows() == [(2**100, [2**100], *ROW)]


class PlainKeys(encryption.KmsClient):
    def wrap_key(self, key, _master):
        return base64.b64encode(key)


@pytest.mark.parametrize("plaintext_footer", [True, False])
@pytest.mark.parametrize("column", ["a", "salary"])
def test_encrypted_columns_are_refused(tmp_path, plaintext_footer, column):
    choices = encryption.EncryptionConfiguration("f", column_keys={"c": [column]}, plaintext_footer=plaintext_footer)
    factory = encryption.CryptoFactory(lambda _: PlainKeys())
    properties = factory.file_encryption_properties(encryption.KmsConnectionConfig(), choices)
    table = pa.table({"a": ["chat"], "b": ["act"], "salary": [1]})
    pq.write_table(table, tmp_path / "t.parquet", encryption_properties=properties)
    before, run = (tmp_path / "t.parquet").read_bytes(), annotate(tmp_path / "t.parquet")
    assert (run.returncode, (tmp_path / "t.parquet").read_bytes()) == (4, before)
    assert b"encrypted" in run.stderr


CODECS = {"windows-31j": "cp932", "windows-949": "cp949", "windows-874": "cp874"}
LABELS = """Shift_JIS EUC-JP ISO-2022-JP EUC-KR GB2312 GBK GB18030 Big5 Big5-HKSCS KOI8-U TIS-620 ISO-8859-9 ISO-8859-11
    windows-1252 windows-1255"""


@pytest.mark.parametrize("label", [*LABELS.split(), *CODECS])
def test_every_character_is_read_back_as_itself(tmp_path, label):
    (tmp_path / "all.xsl").write_text(
        f"""<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:output encoding="{label}" omit-xml-declaration="yes"/><xsl:template name="xsl:initial-template">
        <xsl:value-of select="codepoints-to-string((160 to 55295, 57344 to 64975, 65008 to 65533))"/>
        </xsl:template></xsl:stylesheet>"""
    )
    written = tailfold("run", tmp_path / "all.xsl").stdout.decode(CODECS.get(label, label))
    expected = [*range(160, 55296), *range(57344, 64976), *range(65008, 65534)]
    assert list(map(ord, html.unescape(written))) == expected
