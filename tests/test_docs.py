"""The commands and examples of every page, in order, as a reader would run them.

A fenced block with a file's name is saved under it. A block of `text` is what the command before it
prints, or else what its file holds. Only such commands run on their full budget. None starts Ray.
"""

import os
import re
import shlex
from functools import partial
from pathlib import Path

import pytest
import typer

import experiments
from experiments.cli import app
from experiments.datasets.index import SETS
from experiments.inputs.yaml_reader import YamlFile
from experiments.storage.run_config import parse_run_config
from problems import get_problem, problem_names
from problems.routing.spreadsheets.columns import COLUMNS
from problems.routing.spreadsheets.options import TableOptions
from tests.support import QUICK, ROOT, cli

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
RUNNING = ("solve", "tune", "run", "replay", "resume")
SMALLER = {"--time-limit": "0.1", "--trials": "4", "--repeats": "2", "--generations": "10"}
TRACKED = "study.md"


def commands_of(code):
    lines = re.findall(r"^(?:\.venv/bin/)?skerry (.*)", code.replace("\\\n", ""), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def can_run(words):
    """Not with a placeholder, a cluster, a server, a download, or a paper's full experiment."""
    is_public = any(word.partition("/")[0] in SETS for word in words)
    is_long = words[0] == "run" and words[1].startswith("examples") and "--quick" not in words
    is_download = words[0] == "datasets" and words[1:]
    is_barred = {"DIR", "--address", "ui"} & set(words) or is_long or is_download
    return not is_barred and (not is_public or "SKERRY_BENCHMARKS" in os.environ)


def shortened(words):
    words = [SMALLER.get(before, word) for before, word in zip(["", *words], words, strict=False)]
    unlimited = words[0] in ("solve", "tune") and not {*SMALLER, "exact"} & set(words)
    return words + ["--generations", "10"] * unlimited


def run(words, page, in_full):
    if not can_run(words):
        command = typer.main.get_command(app).commands[words[0]]
        command.make_context("skerry", words[1:])  # Its flags, at least, must exist.
        return ""
    here = ["--workers", 0, *["--no-tracking"] * (page != TRACKED)] * (words[0] in RUNNING)
    result = cli(*(words if in_full else shortened(words)), *here)
    assert result.exit_code == 0, (words, result.stderr)
    return result.stdout


def without_times(text):
    return [re.sub(r" in [\d.]+ s$", "", " ".join(line.split())) for line in text.splitlines()]


@pytest.mark.parametrize("page", [name for name, text in TEXTS.items() if BLOCK.search(text)])
def test_a_pages_examples_work(page, monkeypatch):
    if page == TRACKED:  # What its script sets is undone afterwards.
        monkeypatch.setenv("MLFLOW_DISABLE_TELEMETRY", "true")
        monkeypatch.setenv("MLFLOW_TRACKING_URI", "")
        monkeypatch.setattr("mlflow.tracking._tracking_service.utils._tracking_uri", None)
    if "skerry examples" not in TEXTS[page]:
        experiments.copy_examples()
    blocks, names, printed = BLOCK.findall(TEXTS[page]), {"__name__": "page"}, ""
    for (language, name, code), following in zip(blocks, [*blocks[1:], ()], strict=True):
        if language == "text" and (name or printed):
            actual = Path(name).read_text(encoding="utf-8") if name else printed
            assert set(without_times(code)) <= set(without_times(actual)), actual
        elif name:
            Path(name).write_text(code, encoding="utf-8")
        elif language == "python":
            with monkeypatch.context() as patch:
                patch.setattr(experiments, "solve", partial(experiments.solve, **QUICK))
                exec(code, names)
        elif language == "yaml" and "problem:" in code:
            Path("example.yaml").write_text(code)
            parse_run_config(YamlFile.read(Path("example.yaml")).data)
        is_quoted = following[:2] == ("text", "")
        commands = commands_of(code) if language == "sh" else []
        printed = "".join(run(words, page, is_quoted) for words in commands) * is_quoted
    assert page != TRACKED or len(names["solves"]) == 3


def test_the_references_name_all_that_there_is():
    commands = typer.main.get_command(app).commands
    flags = {flag.opts[0] for command in commands.values() for flag in command.params}
    options = {
        name for each in problem_names() for name in get_problem(each).option_class.model_fields
    }
    for text, wanted in [
        (TEXTS["commands.md"], {*commands, *(flag for flag in flags if flag.startswith("--"))}),
        (TEXTS["python.md"], experiments.__all__),
        (TEXTS["own-data.md"], {*COLUMNS, *sum(COLUMNS.values(), ()), *TableOptions.model_fields}),
        ("".join(TEXTS.values()), options),
    ]:
        assert [name for name in wanted if not re.search(rf"`{name}(?![\w-])", text)] == []
    assert [name for name in PAGES if name != "README.md" and name not in TEXTS["README.md"]] == []


def test_links_lead_to_a_file_and_a_heading():
    links = [
        (name, (page.parent / file if file else page), anchor)
        for name, page in PAGES.items()
        for file, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[name])
    ]
    assert len(links) > 100
    for name, target, anchor in links:
        assert target.exists(), (name, target)
        headings = re.findall(r"^#+ (.*)", TEXTS[target.name], re.MULTILINE) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
            name
        )
