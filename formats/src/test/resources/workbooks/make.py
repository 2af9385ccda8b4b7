"""Writes the workbooks in this folder. Last run with XlsxWriter 3.3 and openpyxl 3.1."""

import datetime

import openpyxl
import xlsxwriter

TILES = [["id", "x", "y"], ["tile_x1024_y1", 1, 2], ["tile_x0009_y2", 3, 1], ["a\x07b", 2, 2]]
REST = [["id", "x", "y", "z"]] + [[f"d{row}", row / 10, 0.25, f"=1-B{row}-C{row}"] for row in range(2, 7)]
TOTALS = [row[:3] for row in REST] + [["Total", "=SUM(B2:B6)", "=SUM(C2:C6)"]]
DAYS = [["id", "x", "y"], [datetime.datetime(2026, 1, 5), 1, 2], [datetime.datetime(2026, 1, 5, 3, 30), 3, 1]]


def by_xlsxwriter(name, rows, **options):
    with xlsxwriter.Workbook(f"xlsxwriter-{name}.xlsx", {"default_date_format": "dd/mm/yy", **options}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def by_openpyxl(name, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(f"openpyxl-{name}.xlsx")


for write in [by_xlsxwriter, by_openpyxl]:
    write("formulas", REST)
    write("totals", TOTALS)
    write("days", DAYS)
by_xlsxwriter("days-1904", DAYS, date_1904=True)
by_xlsxwriter("tiles", TILES)
by_xlsxwriter("tiles-inline", TILES, constant_memory=True)
by_openpyxl("tiles", TILES[:3])
