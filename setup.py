"""The one part of the build that pyproject.toml cannot state: which packages there are.

They are found in the real folders, since a checkout on Windows has no links inside gapminer/.
"""

from pathlib import Path

from setuptools import setup

LAYERS = ("assets", "callbacks", "compute", "dashboard", "studies")
FOLDERS = {"gapminer": "gapminer"} | {f"gapminer.{layer}": layer for layer in LAYERS}

packages = {
    ".".join([package, *module.parent.relative_to(folder).parts])
    for package, folder in FOLDERS.items()
    for module in Path(folder).rglob("*.py")  # which follows no links
}
setup(packages=sorted(packages), package_dir=FOLDERS)
