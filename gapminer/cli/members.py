"""Commands for private studies. They need no membership, so they are the operator's way back in."""

from typing import Annotated

import typer

import gapminer
from gapminer.cli.shared import HomeOption, Name, print_table, printable, say
from gapminer.compute.errors import GapMinerError

app = typer.Typer(
    help="Manage a private study's members.", no_args_is_help=True, rich_markup_mode=None
)
User = Annotated[str, typer.Argument(metavar="USER", help="As 'user list' gives it.")]
Editors = Annotated[
    list[str] | None,
    typer.Option("--editor", metavar="USER", help="Keep the study private, with this editor."),
]
Viewers = Annotated[
    list[str] | None,
    typer.Option("--viewer", metavar="USER", help="A member who may only read and comment."),
]


def roles_of(editors: list[str] | None, viewers: list[str] | None) -> dict[str, str]:
    return dict.fromkeys(viewers or (), "viewer") | dict.fromkeys(editors or (), "editor")


def private(
    name: Name,
    editors: Editors = None,
    viewers: Viewers = None,
    undo: Annotated[bool, typer.Option("--undo", help="Open it to everyone again.")] = False,
    home: HomeOption = None,
) -> None:
    """Hide a study from all but its members. Its links and its rigs' tokens end."""
    study, roles = gapminer.open_study(name, home), roles_of(editors, viewers)
    if undo and roles:
        raise GapMinerError("An open study has no members; give --undo alone.")
    if undo:
        study.make_open()
    else:
        study.make_private(roles)
    print(printable(f"{study.name} is {'open to everyone' if undo else 'private'}."))


@app.command("add")
def add_member(
    name: Name,
    user: User,
    role: Annotated[str, typer.Option(help="viewer or editor.")] = "viewer",
    home: HomeOption = None,
) -> None:
    """Add a member, or change a member's role."""
    gapminer.open_study(name, home).set_member(user, role)
    print(printable(f"The role of {user} in {name} is {role}."))


@app.command("remove")
def remove_member(name: Name, user: User, home: HomeOption = None) -> None:
    """Remove a member. The links and tokens that they made for the study end."""
    gapminer.open_study(name, home).remove_member(user)
    print(printable(f"Removed {user} from {name}."))


@app.command("list")
def list_members(name: Name, home: HomeOption = None) -> None:
    """List the members."""
    study = gapminer.open_study(name, home)
    if study.private:
        print_table(["user", "role"], [list(each) for each in study.members().items()])
    else:
        say(f"{study.name} is open to everyone, so it has no members.")
