"""A workbook to fill in."""

import io
from collections.abc import Sequence
from typing import Any

from bidding_env.files import stored
from bidding_env.instance import Instance, check_size

_PEOPLE = ("Person 1", "Person 2", "Person 3")
_ITEMS = ("Item 1", "Item 2", "Item 3", "Item 4", "Item 5", "Item 6")
_INSTRUCTIONS = (
    "How to fill in the table",
    "Give each person a row, and each item a column. Add or delete rows and columns as you need.",
    "In each yellow cell, write what the item is worth to that person, in money or in points. Write 0 for nothing.",
    "Each person's values are compared only with her own, so people need not use the same scale.",
    "Entitlements are weights: leave them all at 1 for equal parts, or write 2 for someone who is owed twice as much.",
    "You may also write parts of the whole for everyone, such as 1/3 or 25%.",
    "For chores, write negative numbers: the lower, the worse.",
    "Save the workbook, and run: bidding allocate FILE",
)
# In a cell with this format, a spreadsheet takes 1/3 for a third and not for a date.
_FRACTION_FORMAT = "# ???/???"
_NARROWEST = 14
_WIDEST = 40


def template(people: Sequence[str] = (), items: Sequence[str] = ()) -> bytes:
    """An xlsx workbook with a blank for each value, and a sheet of instructions.

    Args:
        people: Their names. The default is three placeholders.
        items: Their names. The default is six placeholders.

    Returns:
        The content of the file.
    """
    import openpyxl
    from openpyxl.styles import Font

    people = people or _PEOPLE
    items = items or _ITEMS
    check_size(len(people), len(items))
    Instance([[0] * len(items)] * len(people), agent_names=people, item_names=items)  # This refuses a bad name.

    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "Table"
    sheet.append(["Name", "Entitlement", *map(stored.protect, items)])
    for person in people:
        sheet.append([stored.protect(person), 1])
    _format(sheet)

    instructions = workbook.create_sheet("Instructions")
    for line in _INSTRUCTIONS:
        instructions.append([line])
    instructions["A1"].font = Font(bold=True)
    instructions.column_dimensions["A"].width = max(map(len, _INSTRUCTIONS))

    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def _format(sheet: Any) -> None:
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
    from openpyxl.worksheet.datavalidation import DataValidation

    bold = Font(bold=True)
    yellow = PatternFill("solid", fgColor="FFF8DC")
    edge = Side(style="thin", color="BBBBBB")
    border = Border(left=edge, right=edge, top=edge, bottom=edge)
    for heading, *cells in sheet.iter_cols():
        heading.font = bold
        longest = max(len(str(cell.value or "")) for cell in (heading, *cells))
        sheet.column_dimensions[heading.column_letter].width = min(max(_NARROWEST, longest + 2), _WIDEST)
    for heading in sheet[1][1:]:
        heading.alignment = Alignment(horizontal="right")
    for name, entitlement, *values in sheet.iter_rows(min_row=2):
        name.font = bold
        entitlement.number_format = _FRACTION_FORMAT
        for cell in values:
            cell.fill = yellow
            cell.border = border

    only_numbers = DataValidation(type="decimal", operator="between", formula1="-1E+30", formula2="1E+30")
    only_numbers.error = "Write a number."
    only_numbers.showErrorMessage = True
    only_numbers.add(f"B2:{sheet.cell(sheet.max_row, sheet.max_column).coordinate}")
    sheet.add_data_validation(only_numbers)
    sheet.freeze_panes = "B2"
