"""The addresses of pages and files."""

from urllib.parse import quote, unquote

STYLESHEETS = ("vendor/bootstrap.min.css", "vendor/font/bootstrap-icons.min.css")


def page_title(page: str) -> str:
    return page.capitalize()


def page_path(prefix: str, study: str, page: str) -> str:
    return f"{prefix}studies/{quote(study, safe='')}/{page}"


def file_path(prefix: str, study: str, file: str) -> str:
    return f"{prefix}files/studies/{quote(study, safe='')}/{file}"


def image_path(prefix: str, uid: str, subject: str) -> str:
    return f"{prefix}files/images/{uid}/{subject}"


def row_image_path(prefix: str, uid: str, number: int | str = "") -> str:
    """Without a number, the start that the browser adds one to."""
    return image_path(prefix, uid, f"row:{number}")


def path_parts(prefix: str, pathname: str) -> list[str]:
    """What follows the prefix, decoded."""
    return [unquote(part) for part in f"{pathname}/".removeprefix(prefix).split("/") if part]
