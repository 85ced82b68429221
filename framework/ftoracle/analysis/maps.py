"""A map of the edges, coloured by impact."""

import importlib.util
from pathlib import Path

import numpy as np

from ftoracle.analysis.impacts import Impact
from ftoracle.errors import InputError
from ftoracle.support.arrays import Floats
from ftoracle.support.files import replacing

_FORMATS = (".png", ".svg", ".pdf")
_LABELS = {"total": "total extra distance", "worst": "worst extra distance", "cut_off": "cut off"}
_DECADES = 4  # of colour below the greatest value
_VECTOR_EDGES = 20_000  # above this, SVG and PDF hold the edges as an image


def check_drawable(path: Path, coordinates: Floats | None) -> None:
    """Refuse, before any long work, a map that cannot be drawn."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"cannot draw {path}; end its name in {', '.join(_FORMATS)}")
    if coordinates is None or not np.isfinite(coordinates).all(axis=1).any():
        raise InputError("the graph has no x and y for a map; add --coordinates FILE")
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("a map needs matplotlib; install it, or ftoracle's extra `plot`")


def draw_impact(result: Impact, coordinates: Floats, path: Path, by: str) -> int:
    """Draw the map; return the number of edges that have no coordinates."""
    from matplotlib.collections import LineCollection
    from matplotlib.colors import LogNorm
    from matplotlib.figure import Figure

    graph, lines = result.graph, coordinates[result.graph.ends]
    values = result.cut_demand if by == "cut_off" else getattr(result, by)
    placed = np.isfinite(lines).all(axis=(1, 2))
    figure = Figure(figsize=(10, 9), dpi=160, layout="constrained")
    axes = figure.add_subplot(aspect="equal")
    axes.set_axis_off()
    thin, raster = float(np.clip(80 / np.sqrt(graph.m + 1), 0.15, 1.5)), graph.m > _VECTOR_EDGES

    plain = "#d4d4d4", "no effect", placed & (values == 0)
    bridges = "#3b8fd4", "cuts vertices off", placed & (result.cut_off > 0)
    for colour, label, mask in [plain] if by == "cut_off" else [plain, bridges]:
        broken = np.pad(lines[mask], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        axes.plot(
            *broken.reshape(-1, 2).T, linewidth=thin, rasterized=raster, color=colour, label=label
        )
    hit = np.flatnonzero(placed & (values > 0))
    if hit.size:
        hit = hit[np.argsort(values[hit])]
        top = values[hit[-1]]
        scale = LogNorm(min(max(values[hit[0]], top / 10**_DECADES), top / 2), top, clip=True)
        widths = thin + 2.5 * np.asarray(scale(values[hit])) ** 2
        coloured = LineCollection(
            list(lines[hit]), array=values[hit], norm=scale, cmap="inferno_r", linewidths=widths
        )
        coloured.set(rasterized=raster, zorder=3, capstyle="round")
        axes.add_collection(coloured)
        figure.colorbar(coloured, ax=axes, shrink=0.6, label=_LABELS[by])
    x, y = coordinates[graph.names.indices(result.sources)].T
    axes.scatter(x, y, 70, "#00a070", marker="^", edgecolors="white", zorder=4, label="source")
    axes.autoscale_view()
    axes.set_title("What each edge's failure costs")
    for line in figure.legend(loc="outside lower center", ncols=3, frameon=False).get_lines():
        line.set_linewidth(2)
    with replacing(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower())
    return int(np.count_nonzero(~placed))
