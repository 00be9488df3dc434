"""How long tables at the size limit take to read, and those just past it to refuse.

python benchmarks/reading.py
"""

import csv
import io
import random
import time
from typing import Any

import openpyxl

from bidding_env import files

N_ITEMS = 200
N_AGENTS = 5_000  # With these items, exactly the limit of a million values.

Rows = list[list[Any]]


def table(n_agents: int) -> Rows:
    draw = random.Random(0)
    rows: Rows = [["Name", *(f"Lot {item}" for item in range(N_ITEMS))]]
    for agent in range(n_agents):
        rows.append([f"Student {agent}", *draw.choices(range(1000), k=N_ITEMS)])
    return rows


def as_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def as_xlsx(rows: Rows) -> bytes:
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in rows:
        sheet.append(row)
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def main() -> None:
    for ending, write in (("csv", as_csv), ("xlsx", as_xlsx)):
        for n_agents in (N_AGENTS, N_AGENTS + 1):
            content = write(table(n_agents))
            start = time.process_time()
            try:
                files.read_bytes(content, f"table.{ending}")
                result = "read"
            except files.ReadingError:
                result = "refused"
            seconds = time.process_time() - start
            print(f"{ending:4} {n_agents:,} × {N_ITEMS}: {result} in {seconds:.1f} s of CPU time")


if __name__ == "__main__":
    main()
