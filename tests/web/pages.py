"""What a browser would load for a page."""

import json
import re
from urllib.parse import urljoin, urlsplit

_REFERENCES = {
    "html": r'(?:href|src)="([^"]+)"',
    "css": r"""url\(["']?(?!data:|%23|#)([^"')]+)""",
    "mjs": r"""(?:from|import)\s+"([^"]+)\"""",
}
_TYPES = {
    "html": "text/html",
    "css": "text/css",
    "js": "javascript",
    "mjs": "javascript",
    "svg": "image/svg+xml",
}


def listing(document):
    """What assets/loading.mjs reads."""
    return json.loads(re.search(r'id="code">(.*?)</script>', document)[1])


def plain(address):
    """Without its fingerprint."""
    return re.sub(r"_code/(\w+)/\w+/", r"\1/", urlsplit(address).path)


def crawl(page, fetch):
    """The `plain` paths of all that `page` needs. `fetch` gives a status, a type and bytes."""
    waiting, seen = [(page, "html")], {page}
    while waiting:
        address, kind = waiting.pop()
        status, content_type, body = fetch(address)
        assert status == 200, address
        # Dash answers any unknown path with its index page, so the status alone proves little.
        assert ("text/html" in content_type) == (kind == "html"), address
        assert _TYPES.get(kind, "") in content_type, address
        found = re.findall(_REFERENCES[kind], body.decode()) if kind in _REFERENCES else []
        for reference in {urljoin(address, each) for each in found} - seen:
            assert not urlsplit(reference).netloc, f"{reference} is on another origin"
            seen.add(reference)
            waiting.append((reference, urlsplit(reference).path.rpartition(".")[2]))
    return {plain(address) for address in seen}
