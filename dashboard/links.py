"""The addresses of pages and files."""

from urllib.parse import quote, unquote

PAGES = {
    "data": "Data",
    "discover": "Discover",
    "levels": "Levels",
    "subspaces": "Subspaces",
    "projection": "Projection",
    "navigate": "Navigate",
}


def page_path(prefix: str, study: str, page: str) -> str:
    return f"{prefix}studies/{quote(study, safe='')}/{page}"


def file_path(prefix: str, study: str, file: str) -> str:
    return f"{prefix}files/studies/{quote(study, safe='')}/{file}"


def path_parts(prefix: str, pathname: str) -> list[str]:
    """What follows the prefix, decoded."""
    return [unquote(part) for part in f"{pathname}/".removeprefix(prefix).split("/") if part]
