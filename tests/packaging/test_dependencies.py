import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from tests.packaging.test_installs import LAYERS, ROOT


def normalized(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported_by(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_import_is_a_declared_dependency():
    """The installs borrow all of this environment, so they would not notice one that is not."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    declared = set(map(normalized, project["project"]["dependencies"]))
    for extra in ("optuna", "cluster"):
        declared |= set(map(normalized, project["project"]["optional-dependencies"][extra]))
    files = [file for folder in ("gapminer", *LAYERS) for file in (ROOT / folder).rglob("*.py")]
    users = {name: file for file in files for name in imported_by(file)}
    assert {"dash", "torch"} <= users.keys()
    providers = packages_distributions()
    undeclared = {
        name: users[name]
        for name in users.keys() - sys.stdlib_module_names - {"gapminer"}
        if declared.isdisjoint(map(normalized, providers.get(name, [name])))
    }
    assert not undeclared
