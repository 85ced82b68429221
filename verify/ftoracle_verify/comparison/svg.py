"""Small line charts as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape

Points = Sequence[tuple[float, float]]

_WIDTH, _HEIGHT = 260, 190
_LEFT, _RIGHT, _TOP, _BOTTOM = 44, 246, 26, 154
_MOST_TICKS = 6


@dataclass(frozen=True)
class Axis:
    """A range with labelled ticks, the first and last of which are its ends."""

    title: str
    ticks: Sequence[float]
    text: Callable[[float], str]
    scale: Callable[[float], float] = float

    @classmethod
    def logarithmic(cls, title: str, values: Sequence[float], text: Callable[[float], str]) -> Axis:
        """Return the powers of ten around some positive values."""
        low = math.floor(math.log10(min(values)))
        span = max(1, math.ceil(math.log10(max(values))) - low)
        step = math.ceil(span / _MOST_TICKS)
        return cls(title, [10.0**p for p in range(low, low + span + step, step)], text, math.log10)

    def place(self, value: float, start: float, end: float) -> float:
        """Return the pixel of a value, where the axis runs from `start` to `end`."""
        low, high = self.scale(self.ticks[0]), self.scale(self.ticks[-1])
        return round(start + (end - start) * (self.scale(value) - low) / (high - low), 1)


def chart(title: str, x: Axis, y: Axis, lines: dict[str, Points], remark: str = "") -> str:
    """Return a chart. Each key of `lines` is the CSS class of that line."""
    marks = [_text(_LEFT, 14, title, "title"), _text(145, _HEIGHT - 6, x.title, "middle")]
    for tick in x.ticks:
        at = x.place(tick, _LEFT, _RIGHT)
        marks.append(f'<path class="grid" d="M{at} {_TOP}V{_BOTTOM}"/>')
        marks.append(_text(at, _BOTTOM + 14, x.text(tick), "middle"))
    for tick in y.ticks:
        at = y.place(tick, _BOTTOM, _TOP)
        marks.append(f'<path class="grid" d="M{_LEFT} {at}H{_RIGHT}"/>')
        marks.append(_text(_LEFT - 5, at + 3.5, y.text(tick), "end"))
    for style, points in lines.items():
        pixels = [(x.place(a, _LEFT, _RIGHT), y.place(b, _BOTTOM, _TOP)) for a, b in points]
        joined = " ".join(f"{a},{b}" for a, b in pixels)
        marks.append(f'<polyline class="{style}" points="{joined}"/>')
    if remark:
        marks.append(_text(145, 86, remark, "middle"))
    label = escape(f"{title}: {y.title} against {x.title}")
    box = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{label}"'
    return f"<svg {box}>{''.join(marks)}</svg>"


def _text(x: float, y: float, text: str, style: str) -> str:
    return f'<text class="{style}" x="{x}" y="{y:.1f}">{escape(text)}</text>'
