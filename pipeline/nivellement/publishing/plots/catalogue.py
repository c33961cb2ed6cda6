"""Every plot, in the order of the report."""

from nivellement.publishing.plots.canvas import Plot

PLOTS: tuple[Plot, ...] = ()
