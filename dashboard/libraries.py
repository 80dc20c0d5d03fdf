"""The libraries that only some pages use. assets/loading.mjs loads each when a page needs it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Library:
    """Files are named as `package/path`."""

    script: str | None = None  # has to run before one of its components can be drawn
    chunks: tuple[str, ...] = ()  # what its components ask for as they are drawn

    @property
    def files(self) -> tuple[str, ...]:
        return (self.script, *self.chunks) if self.script else self.chunks


PLOTLY = "plotly/package_data/plotly.min.js"
CONTROLS = Library("dash_bootstrap_components/_components/dash_bootstrap_components.min.js")
GRIDS = Library("dash_ag_grid/dash_ag_grid.min.js", ("dash_ag_grid/async-community.js",))
# Dash's figure shares a chunk with its date picker.
FIGURES = Library(None, (PLOTLY, "dash/dcc/async-graph.js", "dash/dcc/async-datepicker.js"))
