"""Input limits: the sizes past which input is refused. An environment variable raises each."""

import os
from dataclasses import dataclass

from gapminer.compute.errors import GapMinerError


@dataclass(frozen=True)
class InputLimit:
    setting: str
    default: int
    unit: str

    @property
    def value(self) -> int:
        text = os.environ.get(self.setting, str(self.default))
        if not text.isdecimal():
            raise GapMinerError(f"{self.setting} is {text!r}; set it to a whole number.")
        return int(text)

    def refusal(self, what: str) -> GapMinerError:
        return GapMinerError(
            f"{what} is past the limit of {self.value:,} {self.unit}; "
            f"make it smaller, or raise {self.setting}."
        )

    def check(self, amount: float, what: str) -> None:
        if amount > self.value:
            raise self.refusal(what)


MEGABYTE = 1_000_000
UPLOAD_MB = InputLimit("GAPMINER_MAX_UPLOAD_MB", 200, "MB through the browser")
FILE_MB = InputLimit("GAPMINER_MAX_FILE_MB", 4000, "MB")
WORKBOOK_MB = InputLimit("GAPMINER_MAX_WORKBOOK_MB", 1000, "MB of unpacked workbook")
ROWS = InputLimit("GAPMINER_MAX_ROWS", 20_000_000, "rows")
COLUMNS = InputLimit("GAPMINER_MAX_COLUMNS", 2000, "columns")
OBJECTIVES = InputLimit("GAPMINER_MAX_OBJECTIVES", 20, "objectives")
CANDIDATES = InputLimit("GAPMINER_MAX_CANDIDATES", 5_000_000, "candidates")
BATCH = InputLimit("GAPMINER_MAX_BATCH", 1000, "proposals")
LEVELS = InputLimit("GAPMINER_MAX_LEVELS", 2000, "levels")
DESCRIPTORS = InputLimit("GAPMINER_MAX_DESCRIPTORS", 1000, "descriptors")
EARLIER_STUDIES = InputLimit("GAPMINER_MAX_EARLIER_STUDIES", 5, "earlier studies")
EXPRESSION_LENGTH = InputLimit("GAPMINER_MAX_EXPRESSION_LENGTH", 1000, "characters")
EXPRESSION_DEPTH = InputLimit("GAPMINER_MAX_EXPRESSION_DEPTH", 50, "levels of nesting")
SETTINGS_MB = InputLimit("GAPMINER_MAX_SETTINGS_MB", 10, "MB of settings")
IMAGE_MB = InputLimit("GAPMINER_MAX_IMAGE_MB", 4, "MB")
CACHE_MB = InputLimit("GAPMINER_MAX_CACHE_MB", 1000, "MB")
