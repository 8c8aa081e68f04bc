"""Run with: pytest examples/plugin"""

from pathlib import Path
from typing import ClassVar

from problems.testing import Contract


class TestRepairman(Contract):
    problem = str(Path(__file__).with_name("repairman.py"))
    cases: ClassVar = {"one home": ("0 0\n3 4\n", {}), "one place": ("1 1\n" * 5, {})}
    easy = ("one place", "one home")
