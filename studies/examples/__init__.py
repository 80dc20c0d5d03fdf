"""Studies to try GapMiner on."""
