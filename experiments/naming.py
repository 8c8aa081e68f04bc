"""Names by which runs can be told apart in a list."""

from collections.abc import Iterator, Mapping
from typing import Any

from experiments.cases import Cases
from experiments.wording import counted, value_text
from islands import Search
from problems.exact import EXACT

_MOST_DETAILS = 3


def run_name(command: str, cases: Cases, settings: Mapping[str, Any]) -> str:
    """Such as "solve north, paper, 8 islands, route_mutation=0.5, seed 3"."""
    if command == "grid":
        names = (entry.get("name") or entry["algorithm"] for entry in settings["algorithms"])
        words = [" v ".join(names), *settings["vary"]]
    else:
        details = list(_details(cases, settings))
        words = [settings["algorithm"], *details[:_MOST_DETAILS]]
        words += ["…"] * (len(details) > _MOST_DETAILS)
        words += [settings["sampler"]] if "sampler" in settings else []
        words += [f"seed {settings['seed']}"] if "seed" in settings else []
    return ", ".join([f"{command} {cases.title}", *words])


def _details(cases: Cases, settings: Mapping[str, Any]) -> Iterator[str]:
    """What differs from the defaults."""
    if settings["algorithm"] == EXACT:
        return
    usual_islands = 1 if "sampler" in settings else Search().islands
    if settings.get("islands", usual_islands) != usual_islands:
        yield counted(settings["islands"], "island")
    if settings.get("topology", Search().topology) != Search().topology:
        yield settings["topology"]
    fields = cases.problem.algorithm(settings["algorithm"]).parameter_class.model_fields
    for name, value in settings["parameters"].items():
        if value != fields[name].default:
            yield f"{name}={value_text(value)}"
