import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from globopt.errors import InputError
from globopt.experiments.printed import read_printed

ROWS, COLUMNS = ["2", "DIRECT"], ["4 Simple", "Hard"]
CLEAN = "p,4 Simple,Hard\n2,2.45,illegible\nDIRECT,> 47282 (4),\n"
MISSING = ["n/a", "N/A", "NA", "n.a.", "#N/A", "NaN", "nan", "<NA>", "null", "None", "--", "н/д"]


def read(text):
    cells = read_printed(text, "table.csv", ROWS, COLUMNS)
    return [cells[row, column].text for row in ROWS for column in COLUMNS]


def test_a_clean_table():
    assert read(CLEAN) == ["2.45", "illegible", "> 47,282 (4)", "—"]
    cell = read_printed(CLEAN, "", ROWS, COLUMNS)["DIRECT", "4 Simple"]
    assert (cell.value, cell.unsolved) == (47282, 4)


@pytest.mark.parametrize(
    "text",
    [
        "p;4 Simple;Hard\n2;2,45;illegible\nDIRECT;> 47 282 (4);\n",
        "sep=;\np;4 Simple;Hard;;\n2,0;2.45;Illegible;;\nDIRECT;>47\u00a0282(4);-;;\n",
        CLEAN.replace(",", "\t"),
        f"Table 1, as printed\n\n{CLEAN}\n,,\nSource: the paper\n",
        'p, hard, 4  simple\nDIRECT, , > 47282 (4)\n2, illegible, "2,45"\n',
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        "p,Note,4 Simple,Hard\n2,a,2.45,illegible\nDIRECT,b,> 47282 (4),\n",
        "4 Simple,Hard,p\n2.45,illegible,2\n> 47282 (4),,DIRECT\n",
        "Hard\nHard;4 Simple;\nillegible;2,45;2\n;> 47282 (4);DIRECT\n",
        "Hard,p,4 Simple,Note\nillegible,2,2.45,2\n,DIRECT,> 47282 (4),\n",
        "Note,4 Simple,Hard,p\na,2.45,illegible,2\nb,> 47282 (4),,DIRECT\n",
        ",4 Simple,Hard,p\n0,2.45,illegible,2\n1,> 47282 (4),,DIRECT\n",
        CLEAN.replace(" ", "\u00a0").replace(",", "\u200b,\u202f").replace("RE", "R\u00adE"),
        'p,\u00a0"4 Simple",Hard\n2,\u00a0"2,45",illegible\n\ufeffDIRECT,> 47282 (4),\n\x1a',
        *(CLEAN.replace("(4),", f"(4),{empty}") for empty in MISSING),
    ],
)
def test_the_same_table_as_spreadsheets_save_it(text):
    assert read(text) == read(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2.45", "2,45", "line 2, has 4 cells under 3 headings"),
        ("2.45", '"2,450"', "thousands or decimals"),
        ("2.45", '"1,234.5"', "cannot read"),
        ("2.45", "fast", "line 2: cannot read 'fast'"),
        (",illegible", "", "has 2 cells"),
        ("DIRECT", "AGP", "one row named 'DIRECT', and has 0"),
        ("DIRECT", "2", "one row named '2', and has 2"),
        ("Hard", "Hrad", "no header row"),
        ("Hard", "Hard,Hard", "two columns"),
        (CLEAN, "", "no header row"),
        ("2.45", "#DIV/0!", "cannot read"),
        (CLEAN, "Hard,4 Simple,Hard,p\n1,2,3,2\n1,2,3,DIRECT\n", "two columns headed"),
        (CLEAN, "4 Simple,Hard,p\n2,45,1,2\n1,1,DIRECT\n", "one row named '2', and has 0"),
        (CLEAN, "4 Simple,Hard,p,q\n1,1,2,DIRECT\n3,3,DIRECT,2\n", "row names in two columns"),
    ],
)
def test_what_is_unclear_is_an_error_that_names_the_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN.replace(old, new))


@given(st.floats(-1e6, 1e6), st.sampled_from(",;\t"), st.sampled_from(".,"))
def test_any_number_is_read_back(number, delimiter, decimal):
    text = io.StringIO()
    cell = f"{number:.2f}".replace(".", decimal)
    csv.writer(text, delimiter=delimiter).writerows([["p", "A"], ["1", cell]])
    assert read_printed(text.getvalue(), "", ["1"], ["A"])["1", "A"].value == round(number, 2)


@given(st.text('12,;."\n\t>()e- \0', max_size=12))
def test_any_text_gives_cells_or_a_clear_error(cell):
    try:
        cells = read(CLEAN.replace("2.45", cell))
    except InputError as error:
        message = str(error)
    else:
        others = slice(2 if "\n" in cell else 1, None)  # a new line ends its own row
        assert cells[others] == read(CLEAN)[others]
        return
    assert message.startswith("table.csv")
