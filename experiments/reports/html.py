"""Putting a report together: one self-contained page, and its pictures and tables as files."""

import base64
import io
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from experiments.formatting import flattened
from experiments.storage.atomic import whole_file, write_text
from experiments.storage.parquet import RunMetadata
from experiments.table import Table
from experiments.versions import FORMAT

REPORT_FILE = "report.html"

Picture = Figure | bytes
"""A figure to render, or a PNG that is already in the folder."""

_ROWS_SHOWN = 120
_TEMPLATES = Environment(
    loader=PackageLoader("experiments.reports", "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
)


@dataclass(frozen=True)
class Section:
    title: str = ""
    remark: str = ""
    pictures: Mapping[str, Picture] = field(default_factory=dict)
    tables: Sequence[Table] = ()


def write_page(
    folder: Path,
    metadata: RunMetadata,
    facts: Sequence[Sequence[str]],
    sections: Sequence[Section],
    notes: Sequence[str] = (),
    pdf: bool = False,
) -> None:
    settings = Table("", ["setting", "value"], list(flattened(metadata["settings"])))
    shown = [*sections, Section("Settings", tables=[settings])]
    pictures = {}
    for section in shown:
        for name, picture in section.pictures.items():
            png = (
                picture
                if isinstance(picture, bytes)
                else save_picture(picture, folder / f"{name}.png")
            )
            if pdf and isinstance(picture, Figure):
                save_picture(picture, folder / f"{name}.pdf")
            wide = isinstance(picture, Figure) and picture.get_figwidth() > 8
            pictures[name] = {"data": base64.b64encode(png).decode(), "wide": wide}
        for table in section.tables:
            if table.name and table.rows:
                formats = {
                    "csv": table.as_csv(),
                    "md": table.as_markdown(),
                    "tex": table.as_latex(),
                }
                for suffix, text in formats.items():
                    write_text(folder / "tables" / f"{table.name}.{suffix}", text)
    page = _TEMPLATES.get_template(REPORT_FILE).render(
        format=FORMAT,
        title=metadata["title"],
        notes=[*notes, *metadata["notes"]],
        facts=[*facts, ("Problem", f"{metadata['problem']}: {metadata['summary']}")],
        sections=shown,
        pictures=pictures,
        rows_shown=_ROWS_SHOWN,
    )
    write_text(folder / REPORT_FILE, page)


def save_picture(plot: Figure, path: Path) -> bytes:
    image, kind = io.BytesIO(), path.suffix[1:]
    no_version_or_date = {"Software": None} if kind == "png" else {"CreationDate": None}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # From a name in another script.
        plot.savefig(
            image, format=kind, dpi=130 if kind == "png" else 300, metadata=no_version_or_date
        )
    with whole_file(path) as file:
        file.write(image.getvalue())
    return image.getvalue()
