"""The writing on a map: its key, numbered pins, scale bar and credit."""

import itertools
import textwrap
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ftoracle.output.picture import Mark
from ftoracle.output.wording import short
from ftoracle.support.arrays import Floats

CUT = "#1f6fc4"

_INK, _NUMBERED = "#222222", "#800026"
_ROW = 0.235  # inches
_PIN = 17  # points between the middles of two pins
_NAME_LENGTH = 32
_TICKS = ((300, (1,)), (30, (1, 3)), (6, (1, 2, 5)), (0, (1, 1.5, 2, 3, 5, 7)))  # by span of values


def key_height(marks: int) -> float:
    """Return the inches that a key needs for its scale, its symbols and so many marks."""
    return 2.6 + _ROW * marks


class Key:
    """A column beside the map, filled from the top. Its coordinates are inches."""

    def __init__(self, axes: Any) -> None:
        width, height = axes.bbox.size / axes.figure.dpi
        axes.set(xlim=(0, width), ylim=(height, 0), autoscale_on=False)
        axes.set_axis_off()
        self._axes, self._width, self._y = axes, width, 0.0

    def colour_bar(self, colours: Any, quantity: str) -> None:
        """Add the scale of colours."""
        self._heading(quantity)
        low, high, top = colours.norm.vmin, colours.norm.vmax, self._y - 0.05
        shades = colours.cmap(np.linspace(0, 1, 64))[None]
        self._axes.imshow(shades, extent=(0, self._width, top, top + 0.13), aspect="auto")
        span = high / low
        steps = next(steps for least, steps in _TICKS if span > least)
        decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high) + 1e-9)
        for value in np.outer(decades, steps).ravel().tolist():
            if low <= value <= high:
                x = self._width * np.log(value / low) / np.log(span)
                self._axes.plot([x, x], [top, top + 0.17], color=_INK, linewidth=0.6, clip_on=False)
                self._axes.text(x, top + 0.2, _tick(value), ha="center", va="top", size=8)
        self._y += 2.3 * _ROW

    def symbol(self, label: str, **look: Any) -> None:
        """Add a kind of line or marker."""
        xs = [0.12] if "marker" in look else [0.02, 0.22]
        self._axes.plot(xs, [self._y] * len(xs), linewidth=2.5, clip_on=False, **look)
        self._axes.text(0.35, self._y, drawable([label, "cut off"]), va="center")
        self._y += _ROW

    def marks(self, marks: Sequence[Mark]) -> None:
        """Add a line for each mark, under a heading for each kind."""
        for heading, some in itertools.groupby(marks, lambda mark: mark.heading):
            self._y += _ROW / 2
            self._heading(heading)
            for mark in some:
                name = drawable(mark.names)
                name = name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…"
                self._axes.text(0.12, self._y, mark.tag, **_pin_style(mark))
                self._axes.text(0.35, self._y, name, va="center", size=8.5)
                self._axes.text(
                    self._width, self._y, mark.figure, va="center", ha="right", size=8.5
                )
                self._y += _ROW

    def _heading(self, text: str) -> None:
        text = drawable([text, text.partition(" (")[0], "cut off"])
        for line in textwrap.wrap(text[:1].upper() + text[1:], 44):
            self._axes.text(0, self._y, line, va="center", weight="bold")
            self._y += _ROW


def drawable(texts: Sequence[str]) -> str:
    """Return the first text that the font can show, letter by letter from left to right."""
    from matplotlib.font_manager import FontProperties, findfont

    letters = _letters_of(findfont(FontProperties()))
    for text in (" ".join(text.split()) for text in texts):
        backwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)
        if text and text.isprintable() and not backwards and set(map(ord, text)) <= letters:
            return text
    return ""


@cache
def _letters_of(font_file: str) -> frozenset[int]:
    from matplotlib.font_manager import get_font

    return frozenset(get_font(font_file).get_charmap())


def pin(axes: Any, marks: Sequence[Mark], anchors: list[Floats]) -> None:
    """Put each mark's tag where it hides no other tag and no anchor, with a line to its place."""
    in_points = 72 / axes.figure.dpi
    spots = [axes.transData.transform(anchor) * in_points for anchor in anchors]
    low, high = axes.bbox.get_points() * in_points + [[_PIN / 2], [-_PIN / 2]]
    turns = np.exp(2j * np.pi * (np.arange(16) + 2) / 16)
    offsets = np.outer(_PIN * np.arange(1.3, 5, 0.5), turns).ravel()
    choices = np.stack([offsets.real, offsets.imag], axis=1)
    taken = [spot for spot in spots if np.isfinite(spot).all()]
    for mark, anchor, spot in zip(marks, anchors, spots, strict=True):
        if not np.isfinite(spot).all():
            continue
        places = spot + choices
        room = np.linalg.norm(places[:, None] - np.array(taken), axis=2).min(axis=1)
        best = np.argmax(np.minimum(room, _PIN) * ((places > low) & (places < high)).all(axis=1))
        taken.append(places[best])
        place = axes.transData.inverted().transform(places[best] / in_points)
        axes.plot(*np.transpose([anchor, place]), color=_INK, linewidth=0.6, zorder=7)
        axes.text(*place, mark.tag, zorder=8, **_pin_style(mark))


def scale_bar(axes: Any) -> None:
    """Draw a round length, about a fifth of the map's width. The axes must be in metres."""
    from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

    width = np.ptp(axes.get_xlim())
    decade = 10 ** np.floor(np.log10(width / 4))
    length = decade * max(step for step in (1, 2, 5) if step == 1 or step * decade <= width / 4)
    text = f"{length / 1000:,g} km" if length >= 1000 else f"{length:g} m"
    look = {"size_vertical": width / 250, "sep": 3, "pad": 0.4, "color": _INK, "label_top": True}
    bar = AnchoredSizeBar(axes.transData, length, text, "lower left", zorder=9, **look)
    bar.patch.set(edgecolor="none", alpha=0.8)
    axes.add_artist(bar)


def caption(axes: Any, title: str, words: str) -> None:
    """Write a small map's name above it, and two lines about it."""
    letters = int(16 * axes.bbox.width / axes.figure.dpi)
    name = textwrap.shorten(drawable([title, "a closure"]), int(0.8 * letters), placeholder="…")
    lines = textwrap.wrap(drawable([words]), letters, max_lines=2, placeholder="…")
    where = {"xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(name, (0, 1), (0, 4 + 10 * len(lines)), weight="bold", **where)
    axes.annotate("\n".join(lines), (0, 1), (0, 4), size=7.5, **where)


def credit(axes: Any, text: str | None) -> None:
    """Write the data's attribution under the map."""
    if text:
        where = {"xycoords": "axes fraction", "xytext": (0, -4), "textcoords": "offset points"}
        axes.annotate(drawable([text]), (1, 0), ha="right", va="top", size=8, color=_INK, **where)


def _pin_style(mark: Mark) -> dict[str, Any]:
    colour = CUT if mark.cuts else _NUMBERED
    pad = 0.35 if len(mark.tag) == 1 else 0.15
    disc = {"boxstyle": f"circle,pad={pad}", "facecolor": "white", "edgecolor": colour}
    return {
        "ha": "center",
        "va": "center",
        "size": 7.5,
        "weight": "bold",
        "color": colour,
        "bbox": disc,
    }


def _tick(value: float) -> str:
    if 1e6 <= value < 1e12:
        return f"{value / 1e9:g} billion" if value >= 1e9 else f"{value / 1e6:g} million"
    return f"{value:.2g}" if value >= 1e12 else short(value)
