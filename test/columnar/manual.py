"""Runs the examples of docs/python.md in turn, in a folder of their own."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
blocks = re.findall(r"^```(sh|python)\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.M | re.S)

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    os.symlink(ROOT / "examples", "examples")
    os.symlink(ROOT / "dist/cli/fe-stream.cjs", "fe-stream")
    os.environ["PATH"] = folder + os.pathsep + os.environ["PATH"]
    scope = {}
    for language, code in blocks:
        if language == "sh":
            subprocess.run(["bash", "-ec", code], check=True)
        else:
            exec(code, scope)
print(f"ok {len(blocks)} examples of the manual")
