"""Writes rows as the content of a file, in each format."""

import csv
import io
import json

import openpyxl

from bidding_env import files

FORMATS = ("csv", "xlsx", "json")


def content(rows, ending, delimiter=","):
    if ending == "json":
        header, *body = rows
        return json.dumps([dict(zip(header, row)) for row in body]).encode()
    if ending == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        out = io.BytesIO()
        book.save(out)
        return out.getvalue()
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def rows_of(text):
    """The rows of a table that is written with | between rows and ; between cells."""
    return [[int(cell) if cell.isdigit() else cell for cell in line.split(";")] for line in text.split("|")]


def read(text, ending="csv", **options):
    return files.read_bytes(content(rows_of(text), ending), f"a.{ending}", **options)
