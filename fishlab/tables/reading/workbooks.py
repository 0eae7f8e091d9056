"""From an Excel or OpenDocument workbook to rows."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import islice
from typing import Any

from fishlab._errors import InputError
from fishlab.tables.reading.cells import kind_of
from fishlab.tables.reading.files import MAX_CELLS, check_bytes
from fishlab.tables.reading.grid import Grid, Row
from fishlab.tables.reading.header import find_header

Sheets = dict[str, tuple[bool, Callable[[], Iterable[Row]]]]  # name: visible, its rows

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LARGE_BYTES = 2_000_000


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_sheet(content: bytes, sheet: str | None) -> tuple[Grid, list[str]]:
    """The named sheet, or the only visible one that holds a table; and a note of the choice."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other things that we do not read
            sheets = _new_sheets(content) if content.startswith(_ZIP) else _old_sheets(content)
            name = _choose(sheets, sheet)
            grid = Grid.of(enumerate(sheets[name][1](), start=1))
    except InputError:
        raise
    except Exception as error:  # the libraries raise a dozen kinds for a damaged file
        raise InputError(
            "It cannot be read as an Excel workbook. It may be damaged, locked by a password, or "
            "of another kind. Save it again as .xlsx or .csv."
        ) from error
    return grid, [f"Read from the sheet {name!r}."] if sheet is None and len(sheets) > 1 else []


def _choose(sheets: Sheets, wanted: str | None) -> str:
    if wanted is not None:
        alike = [name for name in sheets if name.strip().lower() == str(wanted).strip().lower()]
        if not alike:
            raise InputError(f"There is no sheet {wanted!r}. The sheets are: {', '.join(sheets)}.")
        return wanted if wanted in alike else alike[0]
    visible = [name for name, (shown, _) in sheets.items() if shown]
    heads = {name: Grid.of(islice(enumerate(sheets[name][1](), start=1), 200)) for name in visible}
    used = [name for name in visible if heads[name].rows]
    if not used:
        return visible[0]
    tables = [name for name in used if _holds_table(heads[name])] or used
    if len(tables) > 1:
        raise InputError(
            f"It has tables on several sheets: {', '.join(tables)}. "
            f"Choose one, for example sheet={tables[0]!r}."
        )
    return tables[0]


def _holds_table(grid: Grid) -> bool:
    rows = sum("value" in map(kind_of, row) for row in grid.rows)
    return rows > 2 or (rows > 0 and find_header(grid) is not None and 2 * rows >= len(grid.rows))


def _new_sheets(content: bytes) -> Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:  # reading never passes the stated size
        size = sum(part.file_size for part in archive.infolist())
        check_bytes(size, "unpacks to")
        open_document = "content.xml" in archive.namelist()
        if open_document or (size > _LARGE_BYTES and _suits_calamine(archive)):
            return _calamine_sheets(content)
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state too small a range
    return {
        sheet.title: (sheet.sheet_state == "visible", partial(sheet.iter_rows, values_only=True))
        for sheet in book.worksheets
    }


def _suits_calamine(archive: zipfile.ZipFile) -> bool:
    """It is far faster, but shows an error cell as a blank, and fills a sheet's whole rectangle."""
    from openpyxl.utils import column_index_from_string

    sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+", name)]
    for xml in map(archive.read, sheets):
        if re.search(rb"""t=["']e["']""", xml):
            return False
        letters = set(re.findall(rb' r="([A-Z]+)', xml))
        width = max((column_index_from_string(name.decode()) for name in letters), default=16384)
        height = max(map(int, re.findall(rb'row r="(\d+)', xml)), default=1_048_576)
        if width * height > MAX_CELLS and b"row>" in xml:
            return False
    return bool(sheets)


def _calamine_sheets(content: bytes) -> Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    @cache
    def cells(name: str) -> list[list[Any]]:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    return {
        sheet.name: (sheet.visible == SheetVisibleEnum.Visible, partial(cells, sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


def _old_sheets(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(sheet: Any) -> Iterator[Row]:
        return ([value(cell) for cell in row] for row in sheet.get_rows())

    return {sheet.name: (sheet.visibility == 0, partial(rows, sheet)) for sheet in book.sheets()}
