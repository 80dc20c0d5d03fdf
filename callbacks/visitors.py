"""Who is at the other end of a request."""

from dataclasses import dataclass

import flask
import flask_login

from gapminer.studies.state.handle import local_user
from gapminer.studies.team.accounts import Account

ALONE = Account(local_user(), "admin", signed_in=False)  # On loopback, while there are no users.


@dataclass
class Session(flask_login.UserMixin):
    """Its id is a secret that the database can end, so a copied cookie dies with it."""

    id: str
    account: Account


def signed_in() -> Account | None:
    return getattr(flask_login.current_user, "account", None)


def visitor() -> Account:
    """Whom the gate let in. A follower runs outside any request, and is nobody."""
    nobody = Account("", "none")
    return flask.g.get("visitor", nobody) if flask.has_request_context() else nobody


def visitor_here() -> Account:
    """The visitor, with the role that counts in the study that the request is about."""
    study = flask.g.get("study") if flask.has_request_context() else None
    return visitor().within(study.membership if study else None)


def access_here() -> str:
    """What a study's page was laid out for. When that changes, it is laid out again."""
    return f"{visitor().role} {flask.g.study.membership or 'open'}"
