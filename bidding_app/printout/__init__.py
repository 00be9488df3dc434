"""A division for the people who share in it: a page to print, and a workbook. Both say the same, in everyday words."""

from bidding_app.printout._page import write_page
from bidding_app.printout._result import Result
from bidding_app.printout._words import EFX_MEANING, ef1_meaning, listed
from bidding_app.printout._workbook import write_workbook

__all__ = ["EFX_MEANING", "Result", "ef1_meaning", "listed", "write_page", "write_workbook"]
