"""`best.json`: the parameters that a study chose, which `--tuned` reads."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from experiments.inputs.paths import located
from experiments.results import TuneResult
from experiments.storage.atomic import write_text
from experiments.versions import FORMAT, check_format
from problems import InputError
from problems.parsing.decoding import read_text
from tuning import Plan

BEST_FILE = "best.json"


class _Content(BaseModel):
    problem: str
    algorithm: str
    parameters: dict[str, Any]
    settings: dict[str, Any] = {}


def write_best(plan: Plan, result: TuneResult) -> None:
    content = {
        "format": FORMAT,
        "problem": plan.problem.name,
        "algorithm": plan.search.algorithm,
        "parameters": result.parameters,
        "settings": result.settings,
        "varied": result.varied,
        "trial": result.best_trial,
        "measure": result.score_name,
        "direction": "maximise" if plan.maximises else "minimise",
        "score": finite(result.score),
        "default_score": finite(result.default_score),
        "gain": result.gain and asdict(result.gain),
        "test_gain": result.test_gain and asdict(result.test_gain),
    }
    write_text(result.folder / BEST_FILE, json.dumps(content, indent=1) + "\n")


def finite(score: float | None) -> float | None:
    """JSON has no infinity."""
    return None if score is None or math.isinf(score) else score


def with_tuned(
    settings: Mapping[str, Any], problem: str, base_dir: Path = Path()
) -> dict[str, Any]:
    """Replace the setting `tuned` by what its file holds. The other settings take precedence."""
    given_settings = dict(settings)
    if (given := given_settings.pop("tuned", None)) is None:
        return given_settings
    try:
        path = located(given if isinstance(given, Path) else str(given), base_dir)
        content = _read(path := path / BEST_FILE if path.is_dir() else path)
        for name, wanted in (("problem", problem), ("algorithm", given_settings.get("algorithm"))):
            if wanted not in (None, found := getattr(content, name)):
                raise InputError(
                    f"{path}: these parameters are for the {name} {found}, not for {wanted}. "
                    f"Choose that {name}, or another file."
                )
    except InputError as error:
        raise error.within("", "tuned") from None
    if isinstance(parameters := given_settings.get("parameters", {}), Mapping):
        given_settings["parameters"] = content.parameters | dict(parameters)
    return content.settings | given_settings | {"algorithm": content.algorithm}


def _read(path: Path) -> _Content:
    text = read_text(path)
    try:
        data = json.loads(text)
        content = _Content.model_validate(data)
    except (ValueError, ValidationError, RecursionError):
        raise InputError(
            f"{path}: this is not a study's {BEST_FILE}. Name that file, or the study's folder."
        ) from None
    check_format(path, data.get("format", FORMAT))
    return content
