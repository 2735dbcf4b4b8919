import io

import openpyxl
from layouts import TABLE, assert_points, read, workbook


def two_sheets(*hidden):
    book = openpyxl.load_workbook(io.BytesIO(workbook(("A & B", TABLE), ("Hidden rows", TABLE))))
    for row in hidden:
        book["Hidden rows"].row_dimensions[row].hidden = True
    book.move_sheet("Hidden rows", -1)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def remarks(curve):
    return [note.message for note in curve.notes if note.code == "hidden-rows"]


def test_hidden_rows_are_read_and_named_on_their_own_sheet():
    partly, shown = read(two_sheets(2, 4, 5, 40), "a.xlsx")
    assert_points(partly)
    assert "3 rows of this curve (2, 4-5)" in remarks(partly)[0] and not remarks(shown)


def test_rows_that_are_left_out_need_no_word():
    assert not any(map(remarks, read(two_sheets(4, 5), "a.xlsx", exclude_rows=[4, 5])))
