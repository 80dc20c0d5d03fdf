"""A review as one HTML document that needs no other file, no script and no server."""

from importlib.resources import files

from gapminer.dashboard.markup import document, markup
from gapminer.dashboard.review.page import review_layout, sections
from gapminer.studies.handle import Handle
from gapminer.studies.images import data_url
from gapminer.studies.review.dossier import Dossier

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def report_of(handle: Handle) -> str:
    def picture(subject: str) -> str:
        with handle.reading() as ledger:
            content = ledger.image(subject)
        return data_url(content) if content else ""

    dossier, assets = Dossier.of(handle), files("gapminer.assets")
    styles = "".join((assets / f"{name}.css").read_text("utf-8") for name in ("base", "review"))
    head = [
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<link rel="icon" href="data:,">',
        f"<style>body {{ margin: 0 }} {styles}</style>",
    ]
    body = markup(review_layout(sections(dossier, "/", picture)))
    return document(f"Review of {dossier.snapshot.header.name}", head, body)
