"""One table in every form that the reader takes, written by other libraries than GapMiner's."""

import csv
import gzip
import io
import json

import numpy as np
import odf.opendocument
import odf.table
import odf.text
import openpyxl
import xlwt


def rows_of(table):
    cells = table.astype(object).where(table.notna(), None)
    return [list(table.columns), *cells.to_numpy().tolist()]


def _saved(save):
    save(stream := io.BytesIO())
    return stream.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return _saved(book.save)


def xls(rows):
    sheet = (book := xlwt.Workbook()).add_sheet("runs")
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell)
    return _saved(book.save)


def _ods_cell(value):
    if value is None:
        return odf.table.TableCell()
    if isinstance(value, bool):
        return odf.table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
    if isinstance(value, str):
        cell = odf.table.TableCell(valuetype="string")
        cell.addElement(odf.text.P(text=value))
        return cell
    return odf.table.TableCell(valuetype="float", value=repr(value))


def ods(rows):
    book, sheet = odf.opendocument.OpenDocumentSpreadsheet(), odf.table.Table(name="runs")
    for row in rows:
        sheet.addElement(line := odf.table.TableRow())
        for value in row:
            line.addElement(_ods_cell(value))
    book.spreadsheet.addElement(sheet)
    return _saved(book.save)


def npy(array):
    return _saved(lambda stream: np.save(stream, array))


def _structured(table):
    text = dict.fromkeys(table.select_dtypes("str").columns, "U40")
    return npy(table.fillna(dict.fromkeys(text, "")).to_records(index=False, column_dtypes=text))


def _aligned(table, side):
    rows = [["" if cell is None else str(cell) for cell in row] for row in rows_of(table)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(side, row, widths)) for row in rows).encode()


def _records(table):
    names, *rows = rows_of(table)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _text(table, encoding="utf-8", **options):
    return table.to_csv(index=False, **options).encode(encoding)


FORMS = {
    "csv": _text,
    "tsv": lambda table: _text(table, "utf-16", sep="\t", lineterminator="\r\n"),
    "german": lambda table: _text(table, "cp1252", sep=";", decimal=","),
    "sep=": lambda table: b"sep=|\r" + _text(table, sep="|", lineterminator="\r"),
    "titled": lambda table: b"# made in March\nRuns\n\n" + _text(table, quoting=csv.QUOTE_ALL),
    "left-aligned": lambda table: _aligned(table, str.ljust),
    "right-aligned": lambda table: _aligned(table, str.rjust),
    "gzip": lambda table: gzip.compress(_text(table, "utf-8-sig")),
    "xlsx": lambda table: xlsx(empty=[], runs=rows_of(table)),
    "xls": lambda table: xls(rows_of(table)),
    "ods": lambda table: ods(rows_of(table)),
    "parquet": lambda table: table.to_parquet(),
    "parquet in gzip": lambda table: gzip.compress(table.to_parquet()),
    "json": lambda table: json.dumps(_records(table), indent=1).encode(),
    "json columns": lambda table: json.dumps(table.to_dict("list")).encode(),
    "json by row number": lambda table: json.dumps(table.to_dict()).encode(),
    "json split": lambda table: json.dumps(table.to_dict("split")).encode(),
    "json lines": lambda table: "\n".join(map(json.dumps, _records(table))).encode("utf-16"),
    "npy": _structured,
}
