"""A small SVG line chart, with shares along the bottom."""

import math
from collections.abc import Mapping, Sequence
from html import escape

LEFT, RIGHT, TOP, BOTTOM = 70, 470, 15, 285
COLOURS = ("#999999", "#0072b2", "#56b4e9", "#e69f00", "#d55e00", "#009e73")


def svg(shares: Sequence[float], curves: Mapping[str, Sequence[float]], x_label: str, y_label: str) -> str:
    """Return a chart with a line for each curve. Both axes start at 0."""
    highest = max(max(curve) for curve in curves.values()) or 1.0
    decade = 10.0 ** math.floor(math.log10(highest / 6))
    step = next(decade * factor for factor in (1, 2, 5, 10) if 6 * decade * factor >= highest)
    steps = math.ceil(highest / step)

    def x(share: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * share / max(shares), 1)

    def y(value: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * value / (step * steps), 1)

    def text(left: float, top: float, words: str, anchor: str = "middle") -> str:
        return f'<text x="{left:g}" y="{top:g}" text-anchor="{anchor}">{escape(words)}</text>'

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" width="630" height="330" font-family="sans-serif" font-size="12">',
        f"<title>{escape(y_label)}</title>",
        '<rect width="630" height="330" fill="white"/>',
        text((LEFT + RIGHT) / 2, BOTTOM + 36, x_label),
        f'<g transform="rotate(-90)">{text(-(TOP + BOTTOM) / 2, 16, y_label)}</g>',
        *(text(x(share), BOTTOM + 17, f"{share:.0%}") for share in shares),
    ]
    for value in (step * index for index in range(steps + 1)):
        parts.append(f'<path d="M{LEFT} {y(value)}H{RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 6, y(value) + 4, f"{value:g}", "end"))
    for index, (name, curve) in enumerate(curves.items()):
        points = " ".join(f"{x(share)},{y(value)}" for share, value in zip(shares, curve, strict=True))
        key, colour = TOP + 10 + 20 * index, COLOURS[index % len(COLOURS)]
        parts.append(f'<path d="M{points} M{RIGHT + 15},{key}h20" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts.append(text(RIGHT + 42, key + 4, name, "start"))
    return "\n".join([*parts, "</svg>\n"])
