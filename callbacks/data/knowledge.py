"""What the user already knows, on the Data page. The upload of descriptors is a plain route."""

from typing import Any, Literal

from dash import Dash, Input, Output, State

from gapminer.callbacks.actions import Reply, action_on
from gapminer.callbacks.context import Context, PageStore, changed
from gapminer.callbacks.needs import EDITOR, VIEWER, needs
from gapminer.callbacks.visitors import visitor, visitor_here
from gapminer.dashboard.data.knowledge import knowledge_list, knowledge_tools
from gapminer.studies.jobs.kinds import submit_training
from gapminer.studies.knowledge import attaching
from gapminer.studies.team.visibility import names_for
from gapminer.studies.views.data.knowledge import known_lines


def register(app: Dash, context: Context) -> None:
    action = action_on(app)

    @app.callback(
        Output("knowledge", "children"),
        Output("knowledge-tools", "children"),
        Input("revision", "data"),
        State("page", "data"),
    )
    @needs(VIEWER)
    def show_knowledge(_: int, page: PageStore) -> tuple[Any, Any]:
        snapshot = (handle := context.handle(page)).snapshot()
        header, settings = snapshot.header, snapshot.settings
        # Only a trained model says how far they are trusted.
        if settings.learn_from and submit_training(
            handle, as_viewer=not visitor_here().may("editor")
        ):
            changed(handle)
        used = {header.name, *(earlier.name for earlier in settings.learn_from)}
        others = [n for n in names_for(context.home.database, visitor().name) if n not in used]
        return (
            knowledge_list(header, known_lines(snapshot)),
            knowledge_tools(context.prefix, header, settings, others),
        )

    @action
    @needs(EDITOR)
    def learn_from(study: str, name: str) -> Reply:
        attaching.learn_from(handle := context.study(study), name, visitor().name)
        submit_training(handle)
        return {"message": f"This study now learns from the present results of {name}."}

    @action
    @needs(EDITOR)
    def state_noise(study: str, name: str, size: str) -> Reply:
        attaching.configure(handle := context.study(study), {"noise": {name: size}})
        submit_training(handle)
        return {"message": f"Saved the scatter of {name}."}

    @action
    @needs(EDITOR)
    def forget(study: str, kind: Literal["descriptors", "learn_from", "noise"], name: str) -> Reply:
        handle = context.study(study)
        if kind == "learn_from":
            attaching.learn_from(handle, name, visitor().name, wanted=False)
        else:
            attaching.configure(handle, {kind: {name: None}})
        submit_training(handle)
        return {"message": "Removed it."}
