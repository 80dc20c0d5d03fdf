"""Plain HTTP around the pages: who gets in, files, shared reviews and the API for rigs."""
