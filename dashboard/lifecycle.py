"""Marks for the buttons that copy or delete a study, in the list and on the Data page."""

from typing import Any

from gapminer.dashboard.actions import Entry, Form, does

WITH_ROWS, WITHOUT_ROWS = "Settings, rows and trials", "Settings only"


def copies(uid: str, name: str) -> dict[str, Any]:
    entries = [
        Entry("name", "Name of the copy", value=f"{name}-copy"),
        Entry("take", "What to copy", "select", WITH_ROWS, (WITH_ROWS, WITHOUT_ROWS)),
    ]
    text = "Nothing that you do in the copy changes this study."
    return does("copy_study", Form(f"Copy {name}", "Copy", entries, text), study=uid)


def deletes(uid: str, name: str, listed: bool = False) -> dict[str, Any]:
    """`listed`: the button is in the list of studies, so the user stays there."""
    text = (
        "Its rows, trials and files are removed for good, and its links and tokens end. "
        "To only put it away, archive it in the list of studies."
    )
    entries = [Entry("name", f"Type {name} to confirm")]
    form = Form(f"Delete {name}", "Delete for good", entries, text)
    return does("delete_study", form, study=uid, listed=listed)
