"""saxonc.py STYLESHEET INPUT...: prints the results, and on standard error the seconds of the quickest pass."""

import sys
import tempfile
import time
from pathlib import Path

import saxonche

stylesheet, *inputs = sys.argv[1:]
saxon = saxonche.PySaxonProcessor(license=False)
style = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=stylesheet)
passes: list[float] = []
with tempfile.TemporaryDirectory() as folder:
    outputs = [Path(folder, str(number)) for number in range(len(inputs))]
    while sum(passes) < (10 if len(passes) == 1 else 2):
        start = time.perf_counter()
        for source, output in zip(inputs, outputs, strict=True):
            style.transform_to_file(source_file=source, output_file=str(output))
        passes.append(time.perf_counter() - start)
    sys.stdout.buffer.writelines(output.read_bytes() for output in outputs)
print(min(passes), file=sys.stderr)
