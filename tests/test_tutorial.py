"""The tutorial prints what it shows.

After a change of the figures, run this with PAEE_REWRITE=1 to write the new output into the page.
"""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

PAGE = Path(__file__).resolve().parents[1] / "docs" / "researcher" / "tutorial.md"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def test_the_tutorial_prints_what_it_shows(paee, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}

    def with_output(line):
        outcome = paee(*shlex.split(line)[2:])
        assert outcome.code == 0, outcome.err
        return f"{line}\n{outcome.err}{outcome.out}"

    def run(block):
        language, text = block.groups()
        if language == "console":
            text = "".join(map(with_output, re.findall(r"^\$ paee .*", text, re.MULTILINE)))
        elif language == "python":
            exec(text, names)
        elif language == "text":  # what the Python above it printed
            text = capsys.readouterr().out
        elif language == "r" and shutil.which("Rscript"):
            subprocess.run(["Rscript", "-"], input=text, text=True, check=True)
            assert Path("paee.png").stat().st_size > 1000
        return f"```{language}\n{text}```"

    shown = PAGE.read_text()
    printed = BLOCK.sub(run, shown)
    assert Path("energy.png").stat().st_size > 10_000
    if os.environ.get("PAEE_REWRITE"):
        PAGE.write_text(printed)
        pytest.skip("the page was rewritten")
    assert printed == shown, "if the new figures are right, run this test with PAEE_REWRITE=1"
