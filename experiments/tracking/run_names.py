"""Names by which runs can be told apart in a list."""

from collections.abc import Iterator, Mapping
from typing import Any

from experiments.formatting import counted, value_text
from experiments.inputs.instances import Inputs
from islands import Search
from problems.exact import EXACT
from problems.plugins import short_name

_MOST_DETAILS = 3


def run_name(command: str, inputs: Inputs, settings: Mapping[str, Any]) -> str:
    """A name such as "paper, 8 islands, elites=2, seed 3 on north".

    The settings come first, because MLflow's lists cut off the end of a long name.
    """
    if command == "grid":
        names = (
            entry.get("name") or short_name(entry["algorithm"]) for entry in settings["algorithms"]
        )
        words = [" v ".join(names), *settings["vary"]]
    else:
        details = list(_details(inputs, settings))
        words = [short_name(settings["algorithm"]), *details[:_MOST_DETAILS]]
        words += ["…"] * (len(details) > _MOST_DETAILS)
        words += [settings["sampler"]] if "sampler" in settings else []
        words += [f"seed {settings['seed']}"] if "seed" in settings else []
    kind = "" if command == "solve" else f"{command} "
    what = kind + ", ".join(words)
    return f"{inputs.given_title}: {what}" if inputs.given_title else f"{what} on {inputs.title}"


def _details(inputs: Inputs, settings: Mapping[str, Any]) -> Iterator[str]:
    """What differs from the defaults."""
    if settings["algorithm"] == EXACT:
        return
    default_islands = 1 if "sampler" in settings else Search().islands
    if settings.get("islands", default_islands) != default_islands:
        yield counted(settings["islands"], "island")
    if settings.get("topology", Search().topology) != Search().topology:
        yield settings["topology"]
    fields = inputs.problem.algorithm(settings["algorithm"]).parameter_class.model_fields
    for name, value in settings["parameters"].items():
        if value != fields[name].default:
            yield f"{name}={value_text(value)}"
