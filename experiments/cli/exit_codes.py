"""How a command ends: its output, its message and its exit status."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

import typer

import experiments
from experiments.formatting import printable

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def show(text: object) -> None:
    with suppress(BrokenPipeError):
        print(printable(str(text)), flush=True)


def show_result(result: Any) -> None:
    """Print the summary, and exit with `FAILED` if nothing feasible was found."""
    show(result)
    if not isinstance(result, experiments.Estimate) and not result.feasible:
        fail(f"No feasible solution was found. {result.advice}", FAILED)


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Turn an expected error into a message and an exit status. A bug keeps its traceback."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        if summary := str(interrupt):
            show(summary)
        fail("Interrupted.", INTERRUPTED)
    except MemoryError:
        fail("Error: Memory ran out. Try fewer islands or a smaller population.", FAILED)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        advice = (
            "Check the disk's free space and your permissions. The files stored so far are intact."
        )
        fail(f"Error: {cause}. {advice}", FAILED)
    except Exception as error:
        from islands import WorkerError
        from problems import InputError

        if isinstance(error, InputError):
            for note in error.reading.notes if error.reading else ():
                print(printable(f"Note: {note}"), file=sys.stderr)
            fail(f"Error: {error}", BAD_INPUT)
        if isinstance(error, WorkerError | experiments.TrackingError | experiments.DownloadError):
            fail(f"Error: {error}", FAILED)
        raise


def fail(message: str, status: int) -> NoReturn:
    print(printable(message), file=sys.stderr)
    raise typer.Exit(status)
