"""What a section reports, as Markdown and as a panel of the plot."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from harness import Timing

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]


@dataclass
class Panel:
    title: str
    size: str
    is_logarithmic: bool = False
    points: dict[str, list[tuple[int, Timing]]] = field(default_factory=dict)
    curves: dict[str, list[tuple[int, float]]] = field(default_factory=dict)

    def add(self, tool: str, size: int, timing: Timing) -> None:
        self.points.setdefault(tool, []).append((size, timing))


@dataclass
class Report:
    """Text and tables are shown as they are added, since a section can take minutes."""

    lines: list[str] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)

    def write(self, line: str) -> None:
        self.lines.append(line)
        print(line, file=sys.stderr, flush=True)

    def text(self, paragraph: str) -> None:
        self.write(f"\n{paragraph}")

    def table(self, *header: str) -> None:
        self.write(f"\n| {' | '.join(header)} |\n|---|{'---:|' * (len(header) - 1)}")

    def row(self, *cells: object) -> None:
        self.write(f"| {' | '.join(map(str, cells))} |")

    def panel(self, title: str, size: str, is_logarithmic: bool = False) -> Panel:
        self.panels.append(Panel(title, size, is_logarithmic))
        return self.panels[-1]


def plot(panels: list[Panel], path: Path) -> None:
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(5.5 * columns, 3.8 * rows + 0.3), layout="constrained")
    figure.supxlabel("A triangle marks a run that was stopped at its limit.", fontsize=9)
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place, title=panel.title, xlabel=panel.size, ylabel="seconds")
        for (tool, points), colour in zip(panel.points.items(), COLOURS, strict=False):
            for failure, marker, label in (("", "o", tool), ("over", "^", None)):
                shown = [(size, timing.seconds) for size, timing in points if timing.failure == failure]
                axes.scatter([x for x, _ in shown], [y for _, y in shown], 22, colour, marker=marker, label=label)
        for (label, curve), colour in zip(panel.curves.items(), COLOURS, strict=False):
            axes.plot([x for x, _ in curve], [y for _, y in curve], "--", color=colour, label=label)
        if any(timing.failure in ("", "over") for points in panel.points.values() for _, timing in points):
            axes.set_yscale("log")
        if panel.is_logarithmic:
            axes.set_xscale("log")
        else:
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.25)
        axes.legend(fontsize=9)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "baer"}):
        figure.savefig(path, metadata={"Date": None})
