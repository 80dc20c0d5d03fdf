import io

from gapminer.studies.tables.writer import write_csv


def csv_text(table):
    stream = io.StringIO(newline="")
    write_csv(table, stream)
    return stream.getvalue()
