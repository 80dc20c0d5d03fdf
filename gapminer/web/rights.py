"""Who may use each route and each callback. Whatever has no right here is refused to everyone.

The server's plain routes are listed below. A page's callbacks and actions declare their own with
`needs`.
"""

from collections.abc import Mapping
from typing import Any

from gapminer.callbacks.needs import (
    EDITOR,
    NAME_IN_PATH,
    NOWHERE,
    PAGE_STORE,
    UID_IN_BODY,
    UID_IN_PATH,
    VIEWER,
    Right,
    declared,
)

ANYONE, LINK_HOLDER, RIG = "anyone", "link", "rig"
DISPATCH = "/_dash-update-component"

# By Flask's endpoint. Dash names its own by their paths.
_ROUTES = {
    Right(ANYONE, None): """
        _dash_assets.static code.fingerprinted code.vendor /_favicon.ico health
        signin.form signin.submit oidc.begin oidc.finish
    """,
    Right(LINK_HOLDER, None): "reports.shared",
    Right(RIG, None): "api.study api.claim api.renew api.release api.result",
    Right(VIEWER, None): DISPATCH,  # The callback's own right then takes its place.
    Right(VIEWER, NOWHERE): """
        / /<path:path> /_dash-layout /_dash-dependencies
        /_dash-component-suites/<string:package_name>/<path:fingerprinted_path>
    """,
    Right(VIEWER, NAME_IN_PATH): "files.download reports.download",
    Right(VIEWER, UID_IN_PATH): "answers.answer files.image",
    Right(EDITOR, NOWHERE): "files.create",
    Right(EDITOR, NAME_IN_PATH): "files.append files.record files.choose_from files.describe",
}
ROUTES = {name: right for right, names in _ROUTES.items() for name in names.split()}


def of_route(name: str, view: object) -> Right | None:
    return declared(view, UID_IN_BODY) if name.startswith("actions.") else ROUTES.get(name)


def of_callback(entry: Mapping[str, Any]) -> Right | None:
    """`entry` is one of Dash's `callback_map`."""
    return declared(entry.get("callback"), PAGE_STORE)
