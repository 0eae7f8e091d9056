"""One HTML page that needs nothing else: no script, no font and no file beside it."""

import base64
import io
import os
from collections.abc import Callable
from pathlib import Path

import jinja2
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishlab.diagnosis import drawing, wording
from fishlab.diagnosis.findings import Findings
from fishlab.tables.writing import write_new


def write_report(diagnosis: Findings, path: str | os.PathLike[str], name: str) -> Path:
    def picture(draw: Callable[[Findings, Axes], object], height: float = 3.3) -> str:
        figure = Figure(figsize=(7, height), layout="constrained")
        ax = figure.subplots()
        ax.spines[["top", "right"]].set_visible(False)
        draw(diagnosis, ax)
        figure.savefig(png := io.BytesIO(), format="png", dpi=150, metadata={"Software": None})
        return f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"

    # Escaping is on for everything, so whatever the user wrote stays text.
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters |= {
        f.__name__: f for f in (wording.grouped, wording.percent, wording.as_given)
    }
    template = environment.from_string(
        Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    )
    divisor, unit = wording.bulk_unit(diagnosis)
    page = template.render(
        name=str(name),
        d=diagnosis,
        stock=diagnosis._fishery.stock,
        verdict=wording.verdict(diagnosis),
        status=wording.status(diagnosis),
        labels=wording.OPTIONS,
        sections=wording.sections(diagnosis),
        scaled=diagnosis._landed is not None,
        divisor=divisor,
        unit=unit,
        catches=picture(drawing.draw_catches),
        biomass=picture(drawing.draw_biomass),
        effort=picture(drawing.draw_effort),
        isopleths=picture(drawing.draw_isopleths, 4.6),
        sensitivity=picture(drawing.draw_sensitivity),
    )
    return write_new(path, page.encode("utf-8", "replace"))
