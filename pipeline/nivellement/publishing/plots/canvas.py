"""What all plots share: how one is declared, the house style, and the way to a PNG."""

import io
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from nivellement.tabulation.step import argument_names

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#666666",
)  # fmt: skip

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.formatter.useoffset": False,
    "font.size": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "text.parse_math": False,  # a station's name may hold a `$`
}


@dataclass(frozen=True)
class Plot:
    """A function that draws on a figure, and returns False if there is nothing to show."""

    draw: Callable[..., bool]
    caption: str

    @property
    def name(self) -> str:
        return self.draw.__name__

    @property
    def arguments(self) -> tuple[str, ...]:
        """The tables that it reads, and perhaps `settings`. The first is the asset that shows it."""
        return argument_names(self.draw)[1:]

    def png(self, arguments: Mapping[str, Any]) -> bytes | None:
        with rc_context(_STYLE), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
            figure = Figure(figsize=(7.5, 4), dpi=150, layout="constrained")
            if arguments[self.arguments[0]].empty or not self.draw(figure, **arguments):
                return None
            image = io.BytesIO()
            figure.savefig(image, format="png", metadata={"Software": None})
        return image.getvalue()


def plot(caption: str) -> Callable[[Callable[..., bool]], Plot]:
    return lambda draw: Plot(draw, caption)
