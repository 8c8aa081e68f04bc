"""Calling `experiments.cli:main` in this process, which is far quicker than starting one."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import Any, NamedTuple

import pytest
import typer

from experiments.cli import main


class Output(NamedTuple):
    stdout: str
    stderr: str


def skerry(*words: Any, status: int = 0) -> Output:
    """Run a command, and require its exit status."""
    with (
        redirect_stdout(io.StringIO()) as stdout,
        redirect_stderr(io.StringIO()) as stderr,
        pytest.raises(SystemExit) as end,
    ):
        _call_main(*map(str, words))
    assert (end.value.code or 0) == status, stderr.getvalue()
    return Output(stdout.getvalue(), stderr.getvalue())


def command_group() -> Any:
    """The commands that `main` offers, whichever module defines them."""
    applications: list[typer.Typer] = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(typer.Typer, "__call__", lambda self: applications.append(self))
        _call_main()
    return typer.main.get_command(*applications)


def _call_main(*words: str) -> None:
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["skerry", *words])
        # `main` and Typer set up the whole process, which the other tests share.
        patch.setattr(sys, "excepthook", sys.excepthook)
        for name in ("signal.signal", "gc.set_threshold", "gc.freeze"):
            patch.setattr(name, lambda *_: None)
        main()
