import pytest

from gapminer.studies.tables.reader import read


@pytest.fixture(scope="session")
def read_text(tmp_path_factory):
    """Reads text or bytes as the content of an uploaded file called runs.csv."""
    path = tmp_path_factory.mktemp("upload") / "temporary"

    def read_content(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read(path, name="runs.csv", **options)

    return read_content
