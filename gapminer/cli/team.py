"""Commands for a team's server: its users, and its links and tokens."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import gapminer
from gapminer.cli.shared import HomeOption, Name, print_table, said_to_be_absent, say

if TYPE_CHECKING:
    from gapminer.studies.team.accounts import Accounts

users = typer.Typer(help="Manage who can sign in.", no_args_is_help=True, rich_markup_mode=None)
tokens = typer.Typer(
    help="Manage a study's links and its rigs' tokens.", no_args_is_help=True, rich_markup_mode=None
)
User = Annotated[str, typer.Argument(metavar="USER", help="The name to sign in with.")]
_ROLES = "viewer, editor, admin or none."


def _accounts(home: Path | None, create: bool = False) -> "Accounts":
    from gapminer.studies.storage.home import Home
    from gapminer.studies.team.accounts import Accounts

    return Accounts((Home(home) if create else Home.existing(home, "user")).database)


def _warn_of_studies_without_an_editor(accounts: "Accounts") -> None:
    from gapminer.studies.team.members import without_an_editor

    for name in without_an_editor(accounts.database):
        say(f"The private study {name!r} has no editor; name one with 'gapminer member add'.")


def _password() -> str:
    """Never from an argument, which other users of the machine can see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    try:
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    except typer.Abort:
        raise KeyboardInterrupt from None


@users.command("add")
def add_user(
    user: User,
    role: Annotated[
        str | None, typer.Option(help=f"{_ROLES} [default: admin for the first, then viewer]")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    accounts = _accounts(home, create=True)
    role = role or ("viewer" if accounts.exist() else "admin")
    accounts.add(user, role, _password())
    print(f"Added {user} as {role}.")


@users.command("list")
def list_users(home: HomeOption = None) -> None:
    """List the users."""
    found = [] if said_to_be_absent(home, "user") else _accounts(home).all()
    rows = [[a.name, a.role, "password" if a.local else "provider"] for a in found]
    print_table(["user", "role", "signs in by"], rows)


@users.command("role")
def set_role(
    user: User, role: Annotated[str, typer.Argument(help=_ROLES)], home: HomeOption = None
) -> None:
    """Change a user's role, from their next click on."""
    (accounts := _accounts(home)).set_role(user, role)
    print(f"The role of {user} is {role}.")
    _warn_of_studies_without_an_editor(accounts)


@users.command("password")
def set_password(user: User, home: HomeOption = None) -> None:
    """Set a user's password, and sign them out."""
    _accounts(home).set_password(user, _password())
    print(f"{user} has a new password.")


@users.command("remove")
def remove_user(
    user: User,
    last: Annotated[bool, typer.Option("--last", help="Even if no user is left.")] = False,
    home: HomeOption = None,
) -> None:
    """Remove a user. What they did keeps their name."""
    (accounts := _accounts(home)).remove(user, last=last)
    print(f"Removed {user}.")
    _warn_of_studies_without_an_editor(accounts)


@tokens.command("add")
def add_token(
    name: Name,
    label: Annotated[str, typer.Argument(help="The rig, or whom the link is for.")],
    link: Annotated[bool, typer.Option("--link", help="Make a link to the review.")] = False,
    days: Annotated[
        float | None, typer.Option(help="[default: 14 for a link, no end for a rig]")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Print a new token for a rig, or a read-only link. It is shown only once."""
    from gapminer.studies.team.tokens import LINK, RIG, grant

    handle = gapminer.open_study(name, home).handle
    secret, url = grant(handle, LINK if link else RIG, label, days), handle.home.deployment.url
    if link and not url:
        say("Put the server's address before this path.")
    print(f"{(url or '').rstrip('/')}/shared/{secret}" if link else secret)


@tokens.command("list")
def list_tokens(name: Name, home: HomeOption = None) -> None:
    """List the links and tokens that work."""
    from gapminer.studies.state.numerals import moment
    from gapminer.studies.team.tokens import LINK, RIG, Tokens

    handle = gapminer.open_study(name, home).handle
    rows = [
        [each.id, kind, each.label, each.author, each.expires_at and moment(each.expires_at)]
        for kind in (LINK, RIG)
        for each in Tokens(handle.home.database).of_study(kind, handle.uid)
    ]
    print_table(["id", "kind", "for", "made by", "expires"], rows)


@tokens.command("revoke")
def revoke_token(
    name: Name,
    id: Annotated[str, typer.Argument(help="As 'token list' gives it.")],
    home: HomeOption = None,
) -> None:
    """End a link or a token."""
    from gapminer.studies.team.tokens import LINK, RIG, revoke

    revoke(gapminer.open_study(name, home).handle, (LINK, RIG), id)
    print("Revoked.")
