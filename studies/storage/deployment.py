"""What the operator has said about a data folder, in its gapminer.toml or in the environment."""

import os
import tomllib
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from gapminer.compute.errors import GapMinerError, unknown

FILE_NAME = "gapminer.toml"
VARIABLES = {
    "database": "GAPMINER_DATABASE_URL",
    "redis": "GAPMINER_REDIS_URL",
    "url": "GAPMINER_URL",
    "proxy": "GAPMINER_PROXY",
}
SECRET_VARIABLE = "GAPMINER_OIDC_SECRET"
_WEB_ADDRESS = r"^https?://[\w.:\[\]-]+(/[^?#\s]*)?$"
_EXAMPLES = {
    "database": "postgresql://user:password@host/name",
    "redis": "redis://host:6379/0",
    "url": "https://lab.example.org/gapminer/",
    "hosts": '["lab", "lab.example.org"]',
    "oidc.issuer": "https://login.example.org/realms/lab",
    "oidc.role": "none, viewer, editor or admin",
}


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Provider(_Section):
    """An OpenID Connect provider."""

    issuer: str = Field(pattern=_WEB_ADDRESS)
    client_id: str
    client_secret: str = Field(repr=False)
    title: str = "single sign-on"
    role: Literal["none", "viewer", "editor", "admin"] = "viewer"  # of a newcomer


class Deployment(_Section):
    database: str | None = Field(None, pattern=r"^postgres(ql)?(\+psycopg)?://", repr=False)
    redis: str | None = Field(None, pattern=r"^rediss?://", repr=False)
    url: str | None = Field(None, pattern=_WEB_ADDRESS)  # as people type it
    hosts: tuple[str, ...] = ()  # other names that the server answers to
    proxy: str = "127.0.0.1"  # whose X-Forwarded-For is believed, once there is a `url`
    oidc: Provider | None = None

    @classmethod
    def of(cls, folder: Path) -> "Deployment":
        path = folder / FILE_NAME
        given = _read(path)
        given |= {key: os.environ[name] for key, name in VARIABLES.items() if os.environ.get(name)}
        if isinstance(given.get("oidc"), dict) and os.environ.get(SECRET_VARIABLE):
            given["oidc"]["client_secret"] = os.environ[SECRET_VARIABLE]
        try:
            deployment = cls.model_validate(given)
        except ValidationError as error:
            raise _mistake(path, error) from None
        if deployment.redis and not deployment.database:
            raise GapMinerError(
                "Redis is set, but workers on other machines cannot share SQLite; "
                f"set database in {path} as well, or {VARIABLES['database']}."
            )
        return deployment


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        return {}
    except ValueError as error:
        raise GapMinerError(f"{path} is not valid TOML ({error}); correct it.") from None


def _mistake(path: Path, error: ValidationError) -> GapMinerError:
    """It never repeats the value, which may hold a password."""
    problem = error.errors()[0]
    key = ".".join(part for part in problem["loc"] if isinstance(part, str))
    if problem["type"] == "extra_forbidden":
        known = [*Deployment.model_fields, *(f"oidc.{name}" for name in Provider.model_fields)]
        return GapMinerError(f"{path}: {unknown('setting', key, known)}")
    where = VARIABLES[key] if os.environ.get(VARIABLES.get(key, "")) else f"{key} in {path}"
    state = "missing" if problem["type"] == "missing" else "not valid"
    return GapMinerError(f"{where} is {state}; write it as {_EXAMPLES.get(key, 'text in quotes')}.")


def needs_extra(what: str) -> GapMinerError:
    return GapMinerError(f"{what} needs more packages; install GapMiner with its 'cluster' extra.")
