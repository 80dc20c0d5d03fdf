"""The columns that a page can take as its target."""

from gapminer.studies.state.settings import Settings


def targets(settings: Settings) -> list[str]:
    """What can be a target, or an axis of the Pareto plot: objectives first."""
    outcomes = [c.name for c in settings.columns if c.role == "outcome" and c.type != "text"]
    return list(dict.fromkeys([*settings.objectives, *outcomes, *settings.derived]))
