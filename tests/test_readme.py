"""The README's examples, run as they stand but without Ray and MLflow."""

import re
import shlex
import shutil
from functools import partial
from pathlib import Path

import experiments
from tests.support import QUICK, ROOT, cli

README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_commands_work():
    shutil.copytree(ROOT / "examples", "examples")
    commands = [shlex.split(line) for line in re.findall(r"^skerry (.*)", README, re.MULTILINE)]
    assert len(commands) >= 5
    for command in commands:
        here = ["--workers", 0, "--no-tracking"] if command[0] in ("solve", "tune", "run") else []
        assert cli(*command, *here).exit_code == 0
    assert Path("plan/report.html").exists()


def test_the_python_example_works(monkeypatch):
    shutil.copytree(ROOT / "examples", "examples")
    for name in ("solve", "tune"):
        monkeypatch.setattr(experiments, name, partial(getattr(experiments, name), **QUICK))
    names = {}
    exec(re.search(r"```python\n(.*?)```", README, re.DOTALL)[1], names)
    assert names["result"].feasible


def test_links_between_pages_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        page.parent / target
        for page in pages
        for target in re.findall(r"]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 10
    assert [link for link in links if not link.exists()] == []
