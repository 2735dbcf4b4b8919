"""Files or pasted text in, curves out; and the screening of bad points.

A file becomes grids of cells (`text`, `workbook`), a grid becomes tables (`tables`), and a
table's voltage and current columns (`columns`) become curves (`extract`).
"""
