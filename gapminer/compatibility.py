"""Module paths of a release that have since moved. Programs import them, and pickles name them.

Nothing is loaded until one of them is asked for. The package's own code uses none.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# All paths start after "gapminer.". Each module on the left has the names of that on the right.
MOVED_MODULES = {
    "studies.configure": "studies.setup.configure",
    "studies.evaluators.base": "studies.trials.evaluators.base",
    "studies.evaluators.calls": "studies.trials.evaluators.calls",
    "studies.evaluators.command": "studies.trials.evaluators.command",
    "studies.evaluators.function": "studies.trials.evaluators.function",
    "studies.evaluators.lookup": "studies.trials.evaluators.lookup",
    "studies.evaluators.options": "studies.trials.evaluators.options",
    "studies.evaluators.simulator": "studies.trials.evaluators.simulator",
    "studies.focus": "studies.state.focus",
    "studies.given": "studies.explore.given",
    "studies.handle": "studies.state.handle",
    "studies.home": "studies.storage.home",
    "studies.importing": "studies.rows.importing",
    "studies.jobs.progress": "compute.progress",
    "studies.levels.summary": "studies.explore.levels.summary",
    "studies.scatter.encoding": "studies.explore.encoding",
    "studies.scatter.navigator": "studies.explore.navigator",
    "studies.scatter.projecting": "studies.explore.projection",
    "studies.settings": "studies.state.settings",
    "studies.subspaces.features": "studies.explore.subspaces.features",
    "studies.subspaces.mapping": "studies.explore.subspaces.mapping",
    "studies.trust": "studies.search.trust",
    "studies.verifying": "studies.trials.verifying",
}
# Single names that went their own way, or were renamed. Their old module may still be there.
MOVED_NAMES = {
    "studies.editing.Ids": "studies.state.ids.Ids",
    "studies.evaluators.base.CancelledError": "compute.progress.CancelledError",
    "studies.evaluators.base.Value": "studies.storage.records.Value",
    "studies.examples.create_example": "studies.examples.bundled.create_example",
    "studies.recording.Recorded": "studies.trials.entries.Recorded",
}
EMPTY_PACKAGES = {"studies.evaluators", "studies.levels", "studies.scatter", "studies.subspaces"}

_OLD = {*MOVED_MODULES, *EMPTY_PACKAGES, *(name.rpartition(".")[0] for name in MOVED_NAMES)}


class _Loader(SourceFileLoader):
    """Runs the module's file if it still has one, and adds the names that it lost."""

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix("gapminer.")
        if self.path:
            super().exec_module(module)
        elif old in MOVED_MODULES:
            names = vars(import_module(f"gapminer.{MOVED_MODULES[old]}"))
            vars(module).update({k: v for k, v in names.items() if not k.startswith("__")})

        def moved(name: str) -> Any:
            if f"{old}.{name}" not in MOVED_NAMES:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            new, _, name = MOVED_NAMES[f"{old}.{name}"].rpartition(".")
            return getattr(import_module(f"gapminer.{new}"), name)

        vars(module)["__getattr__"] = moved


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "gapminer" or old not in _OLD:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # A folder that git left behind has no origin.
            spec = ModuleSpec(name, None, is_package=old in EMPTY_PACKAGES)
        spec.loader = _Loader(name, spec.origin or "")
        return spec


def keep_old_paths() -> None:
    sys.meta_path.insert(0, _Finder)
