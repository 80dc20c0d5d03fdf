"""A user of each role, who is named after it."""

from gapminer.studies.storage.home import Home
from gapminer.studies.team.accounts import Accounts

PASSWORD = "a long pass phrase"


def add_people(home):
    for role in ("admin", "editor", "viewer"):
        Accounts(Home(home).database).add(role, role, PASSWORD)


def act(client, action, status=200, **given):
    response = client.post(f"/_actions/{action}", json=given)
    assert response.status_code == status, response.text
    return response.json
