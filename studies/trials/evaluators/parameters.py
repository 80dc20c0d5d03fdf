"""What a function is called with. Isolated attempts import this, so it stays light."""

from collections.abc import Mapping
from typing import Any

from gapminer.studies.storage.records import Value


class Parameters(dict[str, Value]):
    """It lists the present names, and answers to the former ones too."""

    def __init__(self, values: Mapping[str, Value], renames: Mapping[str, str]) -> None:
        super().__init__(values)
        self.renames = {old: name for old, name in renames.items() if name in values}

    def __missing__(self, name: str) -> Value:
        return self[self.renames[name]]

    def __contains__(self, name: Any) -> bool:
        return super().__contains__(self.renames.get(name, name))

    def get(self, name: str, default: Any = None) -> Any:
        return super().get(self.renames.get(name, name), default)

    def pop(self, name: str, *default: Any) -> Any:
        return super().pop(self.renames.get(name, name), *default)


def copy_of(parameters: Mapping[str, Value]) -> dict[str, Value]:
    if isinstance(parameters, Parameters):
        return Parameters(parameters, parameters.renames)
    return dict(parameters)
