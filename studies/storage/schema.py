"""The tables of the present storage format. A change here needs a migration."""

from typing import Any

import sqlalchemy as sa

REVISION = "0003"

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def _study(primary_key: bool = True) -> sa.Column[str]:
    owner = sa.ForeignKey("studies.uid", ondelete="CASCADE")
    return sa.Column("study", sa.String(32), owner, primary_key=primary_key, nullable=False)


# Times are seconds since 1970. Imported rows and trials draw their ids from `next_id`.
studies = sa.Table(
    "studies",
    metadata,
    sa.Column("uid", sa.String(32), primary_key=True),
    sa.Column("name", sa.String(200), nullable=False, unique=True),
    sa.Column("settings", sa.JSON, nullable=False),
    sa.Column("revision", sa.BigInteger, nullable=False),
    sa.Column("data_version", sa.String(32), nullable=False),
    sa.Column("next_id", sa.BigInteger, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("changed_at", sa.Double, nullable=False),
    sa.Column("archived_at", sa.Double),
    sa.Column("private", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Column("hidden_at", sa.Double),  # while it is being copied into or deleted; see hidden.py
)
SHOWN = studies.c.hidden_at.is_(None)

imports = sa.Table(
    "imports",
    metadata,
    _study(),
    sa.Column("revision", sa.BigInteger, primary_key=True),
    sa.Column("file", sa.String(100), nullable=False),
    sa.Column("first_id", sa.BigInteger, nullable=False),
    sa.Column("rows", sa.BigInteger, nullable=False),
    sa.Column("source", sa.Text, nullable=False),
    sa.Column("format", sa.Text, nullable=False),
    sa.Column("notes", sa.JSON, nullable=False),
    sa.Column("digest", sa.String(64), nullable=False),
    sa.Column("details", sa.JSON, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
)

trials = sa.Table(
    "trials",
    metadata,
    _study(),
    sa.Column("id", sa.BigInteger, primary_key=True),
    sa.Column("status", sa.String(16), nullable=False),
    sa.Column("cells", sa.JSON, nullable=False),
    sa.Column("predicted", sa.JSON, nullable=False),
    sa.Column("details", sa.JSON, nullable=False),
    sa.Column("strategy", sa.String(32), nullable=False),
    sa.Column("proposed_by", sa.Text, nullable=False),
    sa.Column("proposed_at", sa.Double, nullable=False),
    sa.Column("verified_by", sa.Text),
    sa.Column("started_at", sa.Double),
    sa.Column("finished_at", sa.Double),
    sa.Column("revision", sa.BigInteger),
    sa.Column("job", sa.String(32)),
    sa.Column("reason", sa.Text),
    sa.Column("log", sa.Text),
    # Drawn anew at every change, so that a process can tell which of its copies are still good.
    sa.Column("stamp", sa.BigInteger, nullable=False, server_default="0"),
    sa.Index("ix_trials_stamp", "study", "id", "stamp"),
    sa.Index("ix_trials_status", "study", "status", "id"),
)

# Ranges of trials that are written a few at a time. Nobody sees them until their row here goes.
staged = sa.Table(
    "staged",
    metadata,
    _study(),
    sa.Column("first_id", sa.BigInteger, primary_key=True),
    sa.Column("last_id", sa.BigInteger, nullable=False),
    sa.Column("seen_at", sa.Double, nullable=False),
)

# Which trial took each result that came through the folder of unsaved results.
receipts = sa.Table(
    "receipts",
    metadata,
    _study(),
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("trial", sa.BigInteger, nullable=False),
)

corrections = sa.Table(
    "corrections",
    metadata,
    _study(),
    sa.Column("id", sa.BigInteger, primary_key=True),
    sa.Column("row", sa.BigInteger, nullable=False),
    sa.Column("name", sa.Text),
    sa.Column("change", sa.JSON, nullable=False),
    sa.Column("reason", sa.Text),
    sa.Column("author", sa.Text, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
)

exclusions = sa.Table(
    "exclusions", metadata, _study(), sa.Column("id", sa.BigInteger, primary_key=True)
)

fits = sa.Table(
    "fits",
    metadata,
    _study(),
    sa.Column("key", sa.String(64), primary_key=True),
    sa.Column("rows", sa.BigInteger, nullable=False),
    sa.Column("errors", sa.JSON, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
)

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    _study(primary_key=False),
    sa.Column("kind", sa.String(32), nullable=False),
    sa.Column("arguments", sa.JSON, nullable=False),
    sa.Column("status", sa.String(16), nullable=False, index=True),
    sa.Column("cancelling", sa.Boolean, nullable=False),
    sa.Column("done", sa.BigInteger, nullable=False),
    sa.Column("total", sa.BigInteger, nullable=False),
    sa.Column("message", sa.Text, nullable=False),
    sa.Column("owner", sa.JSON),
    sa.Column("created_by", sa.Text, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
    sa.Column("seen_at", sa.Double, nullable=False),
    sa.Index(None, "study", "created_at"),
)

links = sa.Table(
    "links",
    metadata,
    _study(),
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("content", sa.Text, nullable=False),
    sa.Column("viewer", sa.Text),  # whose room it takes; without one, it is kept for good
    sa.Column("created_at", sa.Double),
)


def _signed() -> list[sa.Column[Any]]:
    return [
        sa.Column("author", sa.Text, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
    ]


# An account has a password's hash, or the issuer and subject that a provider knows it by.
users = sa.Table(
    "users",
    metadata,
    sa.Column("name", sa.String(200), primary_key=True),
    sa.Column("role", sa.String(16), nullable=False),
    sa.Column("password", sa.Text),
    sa.Column("subject", sa.Text, unique=True),
    sa.Column("created_at", sa.Double, nullable=False),
)

# Who may see a private study. The id is a user's name.
members = sa.Table(
    "members",
    metadata,
    _study(),
    sa.Column(
        "id", sa.String(200), sa.ForeignKey("users.name", ondelete="CASCADE"), primary_key=True
    ),
    sa.Column("role", sa.String(16), nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
)

# Recent sign-ins that have not succeeded, by the digests of a name and an address.
attempts = sa.Table(
    "attempts",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("name", sa.String(64), nullable=False),
    sa.Column("address", sa.String(64), nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
)

tokens = sa.Table(
    "tokens",
    metadata,
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("digest", sa.String(64), nullable=False, unique=True),
    sa.Column("kind", sa.String(16), nullable=False),
    sa.Column("study", sa.String(32), sa.ForeignKey("studies.uid", ondelete="CASCADE")),
    sa.Column("label", sa.Text, nullable=False),
    sa.Column("expires_at", sa.Double),
    *_signed(),
)

# A claim holds its trial while it has an `expires_at`. It is kept, to know a report that repeats.
claims = sa.Table(
    "claims",
    metadata,
    _study(),
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("trial", sa.BigInteger, nullable=False),
    sa.Column("rig", sa.String(32), nullable=False),
    sa.Column("expires_at", sa.Double, index=True),
    sa.Column("report", sa.String(64)),
    sa.Column("recorded", sa.BigInteger),
)

events = sa.Table(
    "events",
    metadata,
    _study(),
    sa.Column("id", sa.BigInteger, primary_key=True),
    sa.Column("revision", sa.BigInteger, nullable=False),
    sa.Column("subject", sa.Text, nullable=False),
    sa.Column("text", sa.Text, nullable=False),
    *_signed(),
    sa.Index("ix_events_revision", "study", "revision"),
)

picks = sa.Table(
    "picks",
    metadata,
    _study(),
    sa.Column("id", sa.BigInteger, primary_key=True),
    sa.Column("listed", sa.Boolean, nullable=False),
    sa.Column("baseline", sa.Boolean, nullable=False),
    sa.Column("decision", sa.String(16)),
    sa.Column("decided_by", sa.Text),
    sa.Column("created_at", sa.Double, nullable=False),
)

pins = sa.Table(
    "pins",
    metadata,
    _study(),
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("page", sa.String(32), nullable=False),
    sa.Column("query", sa.Text, nullable=False),
    sa.Column("note", sa.Text, nullable=False),
    sa.Column("removed", sa.Boolean, nullable=False),
    *_signed(),
)

# The subject of a comment, like the id of an image, is "row:12" or "pin:" and a pin's id.
comments = sa.Table(
    "comments",
    metadata,
    _study(),
    sa.Column("id", sa.String(32), primary_key=True),
    sa.Column("subject", sa.Text, nullable=False),
    sa.Column("text", sa.Text, nullable=False),
    *_signed(),
)

images = sa.Table(
    "images",
    metadata,
    _study(),
    sa.Column("id", sa.String(64), primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)
