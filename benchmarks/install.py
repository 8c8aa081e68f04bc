"""Installs Skerry into clean environments, makes them read-only, and solves shipped examples.

Each Python gets a wheel that is built here, and the last also the checkout's git URL.
"""

import argparse
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from hatchling.builders.wheel import WheelBuilder

from benchmarks.support import ROOT, Target, conclude

JOBS = (
    "examples",
    "solve hdm-lrp examples/tables/hdm-lrp.yaml --time-limit 2 --out meals",
    "pick meals --at-most unserved=2 --out plan",
    "check hdm-lrp examples/tables/hdm-lrp.yaml plan/routes.xlsx",
    "tune continuous-lrp examples/continuous-lrp.dat --trials 4 --generations 20",
    "datasets",
)
_OBEYING_PERMISSIONS = ("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override")


def works(python: str, package: str, wrapper: list[str]) -> bool:
    with TemporaryDirectory() as name:
        environment, work = Path(name) / "environment", Path(name) / "work"
        subprocess.run([python, "-m", "venv", environment], check=True)
        pip = [
            str(environment / "bin" / "pip"),
            "install",
            "--quiet",
            "--disable-pip-version-check",
        ]
        started = time.perf_counter()
        if subprocess.run([*pip, package], cwd=name, check=False).returncode:
            return False
        print(f"  installed in {time.perf_counter() - started:.0f} s", flush=True)
        subprocess.run(["chmod", "-R", "a-w", environment], check=True)
        before = [*wrapper, *_OBEYING_PERMISSIONS * (os.geteuid() == 0)]
        probe = [*before, "touch", str(environment / "probe")]
        if not subprocess.run(probe, capture_output=True, check=False).returncode:
            sys.exit("The environment can still be written to.")
        work.mkdir()
        variables = os.environ | {"SKERRY_CACHE": str(Path(name) / "cache"), "PYTHONPATH": ""}
        for job in JOBS:
            command = [*before, f"{environment}/bin/skerry", *job.split()]
            started = time.perf_counter()
            done = subprocess.run(command, cwd=work, env=variables, capture_output=True, text=True)
            print(f"  {time.perf_counter() - started:4.0f} s  skerry {job}", flush=True)
            if done.returncode or any(w in done.stderr for w in ("Note:", "Warning", "Traceback")):
                print(done.stderr)
                return False
        return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="+", metavar="PYTHON")
    parser.add_argument("--wrapper", default="", help="A command under which to run the jobs.")
    arguments = parser.parse_args()
    failures = 0
    with TemporaryDirectory() as name:
        [wheel] = WheelBuilder(str(ROOT)).build(directory=name, versions=["standard"])
        installs = [(python, wheel) for python in arguments.pythons]
        installs.append((arguments.pythons[-1], f"git+{ROOT.absolute().as_uri()}"))
        for python, package in installs:
            print(subprocess.check_output([python, "--version"], text=True).strip(), package)
            failures += not works(python, package, shlex.split(arguments.wrapper))
    conclude(Target("installs that fail", failures, "at most", 0))


if __name__ == "__main__":
    main()
