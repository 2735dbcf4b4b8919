"""Rows that Excel hides or filters out. Its charts leave them out, and calamine cannot tell."""

import re
import zipfile
from pathlib import PurePosixPath
from xml.etree import ElementTree

_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d{1,9})"')
_RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


def hidden_in(xml: bytes) -> list[int]:
    return list(map(int, _HIDDEN_ROW.findall(xml))) if b"hidden=" in xml else []


def by_sheet(archive: zipfile.ZipFile, by_member: dict[str, list[int]]) -> dict[str, list[int]]:
    """The same rows under the names of their sheets."""
    members = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    if not any(by_member.values()) or not set(members) <= set(archive.namelist()):
        return {}
    book, links = (ElementTree.fromstring(archive.read(member)) for member in members)
    rows = {PurePosixPath(member).name: own for member, own in by_member.items()}
    files = {link.get("Id"): PurePosixPath(link.get("Target", "")).name for link in links}
    return {
        sheet.get("name", ""): rows.get(files.get(sheet.get(_RELATION), ""), [])
        for sheet in book.iterfind(".//{*}sheet")
    }
