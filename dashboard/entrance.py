"""The pages that someone sees before the app lets them in."""

from html import escape
from urllib.parse import urlencode

from gapminer.dashboard.links import STYLESHEETS
from gapminer.dashboard.markup import document

_SHEETS = (STYLESHEETS[0], *(f"assets/{name}.css" for name in ("base", "controls", "frame")))


def _page(prefix: str, title: str, content: str) -> str:
    head = [f'<link rel="stylesheet" href="{prefix}{sheet}">' for sheet in _SHEETS]
    head.append(f'<link rel="icon" type="image/svg+xml" href="{prefix}assets/logo.svg">')
    head.append(f'<script type="module" src="{prefix}assets/theme.mjs"></script>')
    brand = f'<span class="brand"><img src="{prefix}assets/logo.svg" alt="">GapMiner</span>'
    body = f'<main class="panel entrance">{brand}<h1>{escape(title)}</h1>{content}</main>'
    return document(f"{title} · GapMiner", head, body)


def notice_page(prefix: str, title: str, text: str) -> str:
    return _page(prefix, title, f"<p>{escape(text)}</p>")


def _entry(label: str, marks: str) -> str:
    control = f'<input class="form-control" required {marks}>'
    return f'<label class="field"><span class="name">{label}</span>{control}</label>'


def sign_in_page(prefix: str, after: str, provider: str | None, problem: str, name: str) -> str:
    query = urlencode({"next": after})
    parts = [f'<p class="problem" role="alert">{escape(problem)}</p>'] * bool(problem)
    if provider:
        link = f'<a class="btn btn-primary" href="{prefix}sign-in/provider?{query}">'
        parts.append(f"{link}Sign in with {escape(provider)}</a>")
        parts.append('<p class="muted">Or with an account on this server:</p>')
    first, second = ("", "autofocus") if name else ("autofocus", "")
    parts += [
        f'<form class="stack" method="post" action="{prefix}sign-in?{query}">',
        _entry("Name", f'name="name" autocomplete="username" {first} value="{escape(name)}"'),
        _entry(
            "Password", f'name="password" type="password" autocomplete="current-password" {second}'
        ),
        f'<button class="btn btn-{"quiet" if provider else "primary"}">Sign in</button></form>',
    ]
    return _page(prefix, "Sign in", "".join(parts))
