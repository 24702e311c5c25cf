"""Tries a build of the command on all that depends on the system: `python .ci/smoke.py COMMAND...`."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

COMMAND = sys.argv[1:]
STYLESHEET = """<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output omit-xml-declaration="yes"/>{}
</xsl:stylesheet>"""
SUM = """<xsl:function name="Q{urn:my}sum"><xsl:param name="n"/>
  <xsl:sequence select="if ($n = 0) then 0 else $n + Q{urn:my}sum($n - 1)"/>
</xsl:function>"""


def tailfold(*arguments, status=0, **variables):
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | variables, timeout=300)
    assert done.returncode == status, f"{command} gave {done.returncode}: {done.stderr}"
    return (done.stderr if status else done.stdout).strip()


class Smoke(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="é #1 ")
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        os.mkdir("box")
        self.input, self.style = Path("box/in.xml").absolute(), Path("box/main.xsl").absolute()
        self.input.write_text("<a>1</a>")
        self.style.write_text(STYLESHEET.format('<xsl:import href="add.xsl"/>'))
        rule = '<xsl:template match="a"><a><xsl:value-of select=". + 1"/></a></xsl:template>'
        Path("box/add.xsl").write_text(STYLESHEET.format(rule))

    def test_paths_and_uris(self):
        for spelling in [self.input, self.input.as_uri(), Path("box/../box/in.xml")]:
            self.assertEqual(tailfold("run", self.style, spelling), "<a>2</a>")

    def test_a_result_replaces_its_input_under_all_its_names(self):
        tailfold("run", self.style, self.input, "-o", self.input)
        os.link(self.input, "link.xml")
        tailfold("run", self.style, self.input, "-o", "link.xml")
        self.assertEqual(self.input.read_text().strip(), "<a>3</a>")
        self.assertEqual(sorted(os.listdir("box")), ["add.xsl", "in.xml", "main.xsl"])

    def test_a_file_that_is_open_is_replaced(self):
        Path("pairs.csv").write_text("a,b\nkitten,sitting\n")
        with open("pairs.csv"):
            tailfold("annotate", "pairs.csv", "--left", "a", "--right", "b", "-o", "pairs.csv")
        self.assertEqual(Path("pairs.csv").read_text(), "a,b,distance\nkitten,sitting,3\n")

    def test_the_null_device(self):
        # Windows has it in every folder.
        if os.name != "nt":
            os.symlink(os.devnull, "nul")
        self.assertEqual(tailfold("run", self.style, self.input, "-o", "nul"), "")

    def test_the_sandbox(self):
        Path("secret.xml").write_text("<a/>")
        self.assertEqual(tailfold("xpath", "string(doc('box/in.xml'))", "--sandbox", "box"), "1")
        self.assertIn("sandbox", tailfold("xpath", "doc('box/../secret.xml')", "--sandbox", "box", status=4))

    def test_deep_recursion(self):
        Path("sum.xsl").write_text(STYLESHEET.format(SUM))
        for backend, depth in [("evaluator", 200_000), ("native", 5_000_000)]:
            total = tailfold("xpath", f"Q{{urn:my}}sum({depth})", "--import", "sum.xsl", "--backend", backend)
            self.assertEqual(int(total), depth * (depth + 1) // 2)

    def test_machine_code(self):
        squares = "sum(for $i in 1 to 100000 return round(math:sqrt($i * $i)))"
        self.assertEqual(tailfold("xpath", f"xs:integer({squares})", "--backend", "native"), "5000050000")

    def test_small_allocations_count_against_the_limit(self):
        maps = "count(reverse((1 to 3000000) ! map { 'n': string(. * 1e9) }))"
        self.assertIn("memory", tailfold("xpath", maps, "--max-memory", "100M", status=5))

    def test_time_zones(self):
        noon = "format-dateTime(xs:dateTime('2024-07-01T12:00:00Z'), '[H]:[m] [ZN]', (), (), 'Europe/Paris')"
        self.assertEqual(tailfold("xpath", noon), "14:00 CEST")
        self.assertEqual(tailfold("xpath", "implicit-timezone()", TZ="Asia/Kolkata"), "PT5H30M")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1], verbosity=2)
