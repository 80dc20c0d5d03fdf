"""The paper's stages of a model, as pages and the command line call them."""

from typing import Final

STAGE_WORDS: Final = {"initial": "rough", "developed": "usable", "mature": "reliable"}
