# The hooks run the project's own pinned tools, which `make quick` installs.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types_or: [python, pyi]
      - id: prettier
        name: prettier
        entry: npx --no-install prettier --write --log-level warn
        language: system
        files: ^assets/.*\.(mjs|css)$
      - id: eslint
        name: eslint
        entry: npx --no-install eslint --max-warnings 0
        language: system
        files: ^assets/.*\.mjs$
      - id: mypy
        name: types
        entry: .venv/bin/mypy
        language: system
        types_or: [python, pyi]
        pass_filenames: false
      - id: layers
        name: layers
        entry: .venv/bin/lint-imports --no-cache
        language: system
        types_or: [python, toml]
        pass_filenames: false
