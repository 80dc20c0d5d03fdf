"""A study's review as a file."""

from pathlib import Path

from gapminer.dashboard.review.report import report_of
from gapminer.studies.storage.home import Location
from gapminer.studies.study import Study
from gapminer.studies.tables.saving import replacing


def write_report(study: Study, path: Location) -> None:
    """Save the study's Review page as one HTML file, which opens offline and prints."""
    page = report_of(study.handle)
    with replacing(Path(path)) as file:
        file.write(page.encode())
