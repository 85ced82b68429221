"""Lays out a map with its key, chart or small multiples, and saves it."""

from __future__ import annotations

import textwrap
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ftoracle.errors import InputError
from ftoracle.graph import Graph
from ftoracle.graph.lines import is_placed
from ftoracle.output.maps import lettering
from ftoracle.output.maps.flattening import Plan
from ftoracle.output.maps.painting import Painter, colour_scale
from ftoracle.output.maps.png import png_of
from ftoracle.output.picture import Curve, Picture
from ftoracle.support.arrays import Array
from ftoracle.support.files import replacing

SUFFIXES = (".png", ".svg", ".pdf")

_MAP, _KEY, _CHART = 8.0, 3.7, 2.6  # inches: a map's longer side, the key's width, a chart's height
_MARGIN, _LINE = 0.25, 0.2  # inches
_DPI = 160
_STYLE = {
    "font.family": "DejaVu Sans",
    "font.size": 9,
    "text.parse_math": False,
    "text.hinting": "no_hinting",  # which is slow, and at this resolution needless
}


def check_drawable(path: Path | None, graph: Graph) -> None:
    """Refuse, before any long work, a map that cannot be drawn."""
    if path is not None and path.suffix.lower() not in SUFFIXES:
        raise InputError(f"cannot draw {path}; end its name in {', '.join(SUFFIXES)}")
    if not is_placed(graph):
        raise InputError(
            "the graph has no x and y for a map; add `coordinates=FILE`, or write a page, "
            "whose name ends in .html"
        )
    if find_spec("matplotlib") is None:
        raise InputError("a map needs matplotlib; install ftoracle's extra `plot`")


def save(picture: Picture, path: Path) -> None:
    """Write the map as an image."""
    import matplotlib.style
    from matplotlib.figure import Figure

    kind = path.suffix[1:].lower()
    with matplotlib.style.context(["default", _STYLE]):
        figure = Figure(dpi=_DPI)
        _lay_out(picture, figure)
        with replacing(path) as file:
            if kind == "png":
                file.write(png_of(_pixels(figure), _DPI))
            else:
                figure.savefig(file, format=kind)


def _pixels(figure: Any) -> Array:
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())


def plot(picture: Picture, axes: Any = None) -> Any:
    """Draw the map on some axes, or with its key on a new pyplot figure. Return the axes."""
    check_drawable(None, picture.graph)
    import matplotlib

    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        if axes is None:
            from matplotlib import pyplot

            return _lay_out(picture, pyplot.figure())
        plan = _plan(picture.graph)
        painter = Painter(picture, plan, axes, plan.frame([picture]))
        axes.set_aspect("equal")
        axes.apply_aspect()
        axes.set_title(lettering.drawable([picture.title]), loc="left", fontweight="bold")
        colours = painter.paint()
        if colours is not None:
            axes.figure.colorbar(colours, ax=axes, label=lettering.drawable([picture.shaded.label]))
        if painter.symbols:
            for label, look in painter.symbols.items():
                axes.plot([], [], label=lettering.drawable([label, "cut off"]), **look)
            axes.legend(loc="upper right", fontsize=8)
        return axes


def _plan(graph: Graph) -> Plan:
    plan = Plan(graph)
    if missing := int(np.count_nonzero(plan.lines.counts == 0)):
        warnings.warn(f"{missing:,} edges lack coordinates and are not on the map", stacklevel=2)
    return plan


def _lay_out(picture: Picture, figure: Any) -> Any:
    """Size a figure and fill it: the title, below it the maps, and to their right the key."""
    plan, maps = _plan(picture.graph), list(picture.panels) or [picture]
    low, high = frame = plan.frame(maps)
    columns = 1 if len(maps) == 1 else 2 if len(maps) in (2, 4) else 3
    rows = -(-len(maps) // columns)
    longer = _MAP if columns == 1 else 1.25 * _MAP / columns
    size = longer * (high - low) / (high - low).max()
    caption = 3 * _LINE if picture.panels else 0.0
    cell = size + np.array([_MARGIN, caption])
    width = _MARGIN + columns * cell[0] + _KEY
    headline = textwrap.wrap(lettering.drawable([picture.headline]), int(12.5 * (width - 1)))
    top = _MARGIN + _LINE * (2 + len(headline))
    key_length = lettering.key_height(len(picture.marks))
    key_height = key_length + (_CHART + 2 * _MARGIN if picture.curve else 0)
    height = top + max(rows * cell[1], key_height) + 1.5 * _MARGIN
    figure.set_size_inches(width, height)

    def axes_at(left: float, down: float, across: float, tall: float) -> Any:
        place = left / width, 1 - (down + tall) / height, across / width, tall / height
        return figure.add_axes(place)

    def write(text: str, down: float, **look: Any) -> None:
        figure.text(_MARGIN / width, 1 - down / height, text, va="top", **look)

    write(lettering.drawable([picture.title]), _MARGIN, size=13, weight="bold")
    write("\n".join(headline), _MARGIN + 1.4 * _LINE, size=10)
    values = np.concatenate([each.shaded.values for each in maps])
    colours, painters = colour_scale(values), []
    for number, each in enumerate(maps):
        left, down = cell * divmod(number, columns)[::-1] + (_MARGIN, top + caption)
        painter = Painter(each, plan, axes_at(left, down, *size), frame)
        painter.paint(colours, credited=number == len(maps) - 1)
        if picture.panels:
            lettering.caption(painter.axes, each.title, each.headline)
        painters.append(painter)
    left = _MARGIN + columns * cell[0]
    if picture.curve:
        _chart(axes_at(left + 0.7, top, _KEY - 1, _CHART - 0.3), picture.curve)
        top += _CHART + 2 * _MARGIN
    key = lettering.Key(axes_at(left, top + 0.1, _KEY - 0.35, key_length))
    if colours is not None:
        key.colour_bar(colours, maps[0].shaded.label)
    for label, look in {k: v for each in painters for k, v in each.symbols.items()}.items():
        key.symbol(label, **look)
    key.marks(picture.marks)
    return painters[0].axes


def _chart(axes: Any, curve: Curve) -> None:
    from matplotlib.ticker import StrMethodFormatter

    axes.step(np.append(0, curve.x), np.append(0, curve.y), where="post", color=lettering.CUT)
    axes.set_xlabel(lettering.drawable([curve.x_label]))
    axes.set_ylabel(lettering.drawable([curve.y_label]))
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)
