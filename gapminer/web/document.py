"""The document behind every address: it names at once all the code of its page, and no other."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import dash
import flask
from dash.fingerprint import check_fingerprint

from gapminer.callbacks.pages import PAGES, page_at
from gapminer.compute.lazy import cached_property
from gapminer.dashboard import libraries
from gapminer.dashboard.libraries import Library
from gapminer.dashboard.links import STYLESHEETS, path_parts
from gapminer.web.code_files import STYLES
from gapminer.web.static import OWN, Code

# It holds no fingerprint, since the content security policy knows it by its hash.
RENDERER = "import(document.getElementById('main-module').href).then(() => new DashRenderer());"
_MAIN, _HOME = "main.mjs", "home"
_ON_DEMAND = (libraries.CONTROLS.script, libraries.GRIDS.script)
_UNUSED = ("dash/dash_table/bundle.js",)
# It replaces the browser's own functions with slower ones, which costs Plotly a fifth more time.
_POLYFILL = "dash/deps/polyfill"
_SUITE = re.compile(r'src="[^"]*/_dash-component-suites/([^"]+)"')


def _links(relation: str, addresses: Iterable[str], more: str = "") -> list[str]:
    return [f'<link rel="{relation}" href="{escape(each)}"{more}>' for each in addresses]


def _libraries() -> Mapping[str, Sequence[Library]]:
    return {_HOME: [libraries.CONTROLS]} | {name: page.libraries for name, page in PAGES.items()}


class App(dash.Dash):
    """Dash would name every library and style sheet on every page, and serve them as they are."""

    @cached_property
    def code(self) -> Code:
        return Code(str(self.config.requests_pathname_prefix), self.registered_paths)

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        suites = [check_fingerprint(each)[0] for each in _SUITE.findall(parts["scripts"])]
        polyfills = [each for each in suites if each.startswith(_POLYFILL)]
        always = [each for each in suites if each not in (*_ON_DEMAND, *_UNUSED, *polyfills)]
        scripts = "".join(f'<script src="{self.code.address(each)}"></script>' for each in always)
        request = flask.request
        page = page_at(path_parts(self.code.prefix, request.path), bool(request.query_string))
        head = self._head(page or _HOME, always, polyfills)
        return str(super().interpolate_index(**parts | {"css": head, "scripts": scripts}))

    def _head(self, page: str, always: Sequence[str], polyfills: Sequence[str]) -> str:
        """It leaves out the chunks: the browser would compile Plotly before what comes first."""
        code, assets = self.code, self.code.assets.current()
        own, shared = code.folder_address(OWN, assets.fingerprint), assets.needed_by(_MAIN)
        pages = {
            name: {
                "modules": [
                    own + m for m in assets.needed_by(f"{name}/page.mjs") if m not in shared
                ],
                "scripts": [code.address(each.script) for each in used if each.script],
                "chunks": [code.address(chunk) for each in used for chunk in each.chunks],
            }
            for name, used in _libraries().items()
        }
        listing = {
            "pages": pages,
            "namespaces": {each.split("/")[0]: code.address(each) for each in _ON_DEMAND if each},
            "plotly": code.address(libraries.PLOTLY),
            "polyfills": [*map(code.address, polyfills)],
        }
        here, script = pages[page], ' as="script"'
        tags = [
            *_links("stylesheet", [*map(code.address, STYLESHEETS), own + STYLES]),
            *_links("preload", map(code.address, always), script),
            *_links("modulepreload", [own + _MAIN], ' id="main-module"'),
            *_links("modulepreload", [*(own + each for each in shared[1:]), *here["modules"]]),
            *_links("preload", here["scripts"], script),
            f'<script type="application/json" id="code">{json.dumps(listing)}</script>',
        ]
        return "\n".join(tags)
