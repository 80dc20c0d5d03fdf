"""A review as one HTML document that needs no other file, no script and no server."""

from importlib.resources import files

from gapminer.dashboard.markup import document, markup
from gapminer.dashboard.review.page import review_layout, sections
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.images import data_url
from gapminer.studies.views.review.state import ReviewState

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def report_of(handle: Handle) -> str:
    def picture(subject: str) -> str:
        with handle.reading() as transaction:
            content = transaction.image(subject)
        return data_url(content) if content else ""

    review, assets = ReviewState.of(handle), files("gapminer.assets")
    styles = "".join(
        (assets / f"{name}.css").read_text("utf-8") for name in ("base", "review/page")
    )
    head = [
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<link rel="icon" href="data:,">',
        f"<style>body {{ margin: 0 }} {styles}</style>",
    ]
    body = markup(review_layout(sections(review, "/", picture)))
    return document(f"Review of {review.snapshot.header.name}", head, body)
