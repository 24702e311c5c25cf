import copyreg
import io
import os
import pickle
import subprocess
import sysconfig

import tailfold
from tailfold import _xslt

SUM = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
<xsl:template match="/"><sum><xsl:value-of select="sum(//n)"/></sum></xsl:template></xsl:stylesheet>"""
NUMBERS = "<ns><n>1254000.5</n><n>0.25</n></ns>"
AS_LIBXSLT = '<?xml version="1.0"?>\n<sum>1254000.75</sum>\n'


def test_the_dialect_survives_pickling():
    plain, dialect = tailfold.Stylesheet(SUM), tailfold.Stylesheet(SUM, xslt1=True)
    assert dialect.transform(NUMBERS) == AS_LIBXSLT != plain.transform(NUMBERS)
    for style in [plain, dialect]:
        assert pickle.loads(pickle.dumps(style)).transform(NUMBERS) == style.transform(NUMBERS)


def test_a_pickle_from_before_the_dialect_opens():
    class Earlier(pickle.Pickler):
        def reducer_override(self, value):
            return (copyreg.__newobj__, (_xslt._Recipe, *value[:4])) if type(value) is _xslt._Recipe else NotImplemented

    style, pickled = tailfold.Stylesheet(SUM), io.BytesIO()
    Earlier(pickled).dump(style)
    assert pickle.loads(pickled.getvalue()).transform(NUMBERS) == style.transform(NUMBERS)


def test_a_link_named_xsltproc_is_that_command(tmp_path):
    os.symlink(os.path.join(sysconfig.get_path("scripts"), "tailfold"), tmp_path / "xsltproc")
    (tmp_path / "sum.xsl").write_text(SUM)
    command = [tmp_path / "xsltproc", "-nonet", tmp_path / "sum.xsl", "-"]
    assert subprocess.run(command, input=NUMBERS, capture_output=True, text=True, check=True).stdout == AS_LIBXSLT
