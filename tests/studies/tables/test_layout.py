"""Finding the separator, the header and the rows."""

import pytest

from gapminer.compute.errors import GapMinerError

PLAIN = {"a": [1, 4], "b": [2, 5], "c": ["x", "y"]}


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a,b,c\n1,2,x\n4,5,y", None),
        ("a\tb\tc\n1\t2\tx\n4\t5\ty\n", None),
        ("sep=;\r\na;b;c\r\n1;2;x\r\n4;5;y\r\n", None),
        (' a , "b" ,c\n 1, "2" , x\n4 ,5,"y "\n', None),
        ("\n\na,b,c\n\n1,2,x\n  \n4,5,y\n\n", None),
        ("a,b,c,\n1,2,x\n4,5,y\n", None),
        ("a,b,c\n1,2,x,\n4,5,y,\n", "1 column with no name"),
        (",a,b,,c\n,1,2,,x\n,4,5,,y\n", "2 columns with no name"),
        ("a,b,c\n1,2,x\n,,\n4,5,y\n", "1 empty row"),
        ("a,b,c\n1,2,x\na,b,c\n4,5,y\n", "repeating the header"),
        ("My runs\na,b,c\n1,2,x\n4,5,y\n", "Line 1 ('My runs')"),
        ("My runs,,\n,,\na,b,c\n1,2,x\n4,5,y\n", "Line 1 ('My runs')"),
        ("Runs, March\n\na,b,c\n1,2,x\n4,5,y\n", "Line 1"),
        ("a,b,c\nms,-,\n1,2,x\n4,5,y\n", "units: 'ms', '-'"),
        ("Runs, March, lab\na;b;c\n1;2;x\n4;5;y\n", "Line 1"),
        ("Runs\nBy,Ann,\nYear,2024,\n\na,b,c\n1,2,x\n4,5,y\n", "Lines 1 to 3"),
        ("# one\n# two, three, four\na,b,c\n1,2,x\n4,5,y\n", "Lines 1 to 2"),
    ],
)
def test_forms_of_one_table(read_text, text, note):
    reading = read_text(text)
    assert reading.table.to_dict("list") == PLAIN
    assert [note in said for said in reading.notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("text", "names", "rows"),
    [
        ("a,b\n", ["a", "b"], 0),
        ("a;b", ["a", "b"], 0),
        ("a\n1\n2\n", ["a"], 2),
        ("a,b\nx,y\n", ["a", "b"], 1),
        ("Title\na,b\nx,y\n", ["a", "b"], 1),
        ("#,b\n1,2\n", ["#", "b"], 1),
        ("# a,b\n1,2\n", ["# a", "b"], 1),
        ("colour,n\n#ff0000,1\n#00ff00,2\n", ["colour", "n"], 2),
        (",value\n0,5\n1,6\n", ["column_1", "value"], 2),
        ("0,1,2\n0.5,1.5,2.5\n", ["0", "1", "2"], 1),
        ("name,2020,2021\nx,5,3\ny,7,9\n", ["name", "2020", "2021"], 2),
        ("n,0.1,0.5\n1,5,3\n", ["n", "0.1", "0.5"], 1),
        ("a,a,a_2,\n1,2,3,4\n", ["a", "a_3", "a_2", "column_4"], 1),
        ('"two\nlines",b\n1,2\n', ["two\nlines", "b"], 1),
        ("a,result\n1,\n", ["a", "result"], 1),
        ("a,b\nNA,NA\n1,2\n3,4\n", ["a", "b"], 3),
        ("a,b\nx,1\n\ny,oops\nz,3\nw,4\n", ["a", "b"], 4),
        ("1,2\n3,4\n", ["column_1", "column_2"], 2),
        ("NA,2\n3,4\n", ["column_1", "column_2"], 2),
        ("5.1,iris\n4.9,rose\n", ["column_1", "column_2"], 2),
        ("x,1,2\ny,3,4\nx,5,6\n", ["column_1", "column_2", "column_3"], 3),
        ("1,5;2,25\n3,5;4,75\n", ["column_1", "column_2"], 2),
        ("1,2,a;b\n3,4,c;d\n", ["column_1", "column_2", "column_3"], 2),
    ],
)
def test_headers(read_text, text, names, rows):
    table = read_text(text).table
    assert (list(table.columns), len(table)) == (names, rows)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("x,p\ny,q\nx,q\n", "could be data"),
        ("a,a\n1,2\n", "'a_2'"),
        ("a,b\nx,1\ny,2\nTotal,3\n", "'Total'"),
        ("a,b\nauto,0\n1,2\n3,4\n", "'auto' in row 1"),
        ("a,b\n1,12 ms\n2,8 ms\n", "read as numbers in ms"),
        ("a,b\n1,(1.5)\n2,3\n", "such as -1.5: '(1.5)' in row 1"),
    ],
)
def test_doubts_are_stated(read_text, text, note):
    assert note in " ".join(read_text(text).notes)


@pytest.mark.parametrize("space", ["", " "])
def test_quoted_cells(read_text, space):
    table = read_text(f'a,b\n1,{space}"x, ""y""\nz"\n2,5" disk\n').table
    assert table["b"].tolist() == ['x, "y"\nz', '5" disk']


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n3,4,5\n6,7\n", "Line 3 .* 3 cells"),
        ("a,b\n1,2\n3,4,\n6,7\n", "Line 3 .* 3 cells"),
        ("a,b,c\n1,2\n3,4,5\n6,7,8\n", "Line 2 .* 2 cells"),
        ("a,b\n1,2,3\n4,5,6\n", "Line 2 .* 3 cells"),
        ("a,b\nx,y,z\np,q,r\n", "Line 2 .* 3 cells"),
        ("a,b\n1\n2\n", "Line 2 .* 1 cell "),
        ("1,2\n3,4,5\n6,7,8\n", "Line 2 .* 3 cells"),
        ("x\n1,5\n2,25\n", "Line 2 .* 2 cells"),
        ("name\nx\ny\nSmith, J\n", "Line 4 .* 2 cells"),
        ('Title\r\n\r\na,b\r\n1,"x\r\ny"\r\n\r\n3\r\n', "Line 7 .* header on line 3"),
        ("a,b\n1,2\n\nx,y,z\n1,2,3\n4,5,6\n7,8,9\n", "Line 4 .* 3 cells"),
        ('a,b\n1,"x\n2,y\n', "Line 2 .* quote"),
        ('a,b\n1,"x\n2,"y\n3,z\n', "Line 2 .* quote"),
        pytest.param("a,b\n" + "1,2\n" * 5000 + "3\n", "Line 5,002", id="late"),
        pytest.param("a,b\n" + "1,2,\n" * 500 + "3,4,5\n", "Line 502", id="late extra"),
    ],
)
def test_irregular_rows_are_named_by_their_line(read_text, text, message):
    with pytest.raises(GapMinerError, match=message):
        read_text(text)


@pytest.mark.parametrize("cell", ['"x\n""y""\n"', '5" disk'])
def test_a_block_never_ends_inside_a_cell(read_text, monkeypatch, cell):
    monkeypatch.setattr("gapminer.studies.tables.blocks._BLOCK_BYTES", 1)
    table = read_text("a,b\n" + "".join(f"{row},{cell}\n" for row in range(20_000))).table
    assert table["a"].tolist() == list(range(20_000))
    assert table["b"].nunique() == 1
