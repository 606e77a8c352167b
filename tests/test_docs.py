"""The manual's examples run. On each page, in order and in one folder:

a block whose first line is a comment holding only a file name is written to that file,
a `console` block's `$` lines are run, and the lines under each must be in its output, and a `python` block is run.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"[#*] ([\w./-]+\.\w+)\n")


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search("```(console|python)", page.read_text())], ids=lambda page: page.name
)
def test_examples(page, write):
    paths = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": str(ROOT)}

    def run(*command):
        return subprocess.run(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=os.environ | paths
        )

    for language, block in BLOCK.findall(page.read_text()):
        if named := FILE_NAME.match(block):
            write(named[1], block)
        elif language == "python":
            done = run(sys.executable, "-c", block)
            assert done.returncode == 0, done.stdout
        elif language == "console":
            for command, *shown in (part.splitlines() for part in re.split(r"(?m)^\$ ", block)[1:]):
                done = run("sh", "-c", command)
                assert done.returncode == int(any(line.startswith("FAIL") for line in shown)), done.stdout
                for line in shown:
                    assert all(squeezed(part) in squeezed(done.stdout) for part in line.split("...")), done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text()):
        assert (page.parent / target).exists()
