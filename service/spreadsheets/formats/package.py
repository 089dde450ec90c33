"""The parts of an xlsx archive: its sheets, its strings, and which styles show a date.

Elements go by their local names, because Strict Open XML has other namespaces for the same ones.
"""

import posixpath
from collections import defaultdict
from xml.parsers import expat
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from service.spreadsheets.formats.worksheet import refuse_doctype

# Each element's attributes, by "parent/element".
Elements = defaultdict[str, list[dict[str, str]]]

# Chinese, Japanese and Korean versions of Excel have built-in formats for dates of their own.
_EAST_ASIAN_DATES = {*range(27, 37), *range(50, 59)}


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        listed = self._elements("[Content_Types].xml")["Types/Override"]
        by_type = {part["ContentType"]: part["PartName"].lstrip("/") for part in listed}
        links = self._links("")
        main = next(part for kind, part in links.values() if kind == "officeDocument")
        book, links = self._elements(main), self._links(main)
        parts = dict(links.values())

        strings = (part for kind, part in by_type.items() if kind.endswith(".sharedStrings+xml"))
        self.strings = next(strings, parts.get("sharedStrings"))
        if self.strings not in archive.namelist():
            self.strings = None
        # The visible sheets. By part, so that one part listed under many titles is read once.
        self.titles = {
            links[sheet["id"]][1]: sheet["name"]
            for sheet in book["sheets/sheet"]
            if sheet.get("id") in links
            and links[sheet["id"]][0] == "worksheet"
            and sheet.get("state", "visible") == "visible"
        }
        from_1904 = any(p.get("date1904") in ("1", "true") for p in book["workbook/workbookPr"])
        self.epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        self.date_styles = self._date_styles(parts.get("styles", "xl/styles.xml"))

    def _date_styles(self, part: str) -> set[int]:
        if part not in self._archive.namelist():
            return set()
        styles = self._elements(part)
        own = {int(f["numFmtId"]): f["formatCode"] for f in styles["numFmts/numFmt"]}
        dates = {n for n, code in (BUILTIN_FORMATS | own).items() if is_date_format(code[:255])}
        dates |= _EAST_ASIAN_DATES - own.keys()
        return {
            i for i, xf in enumerate(styles["cellXfs/xf"]) if int(xf.get("numFmtId", 0)) in dates
        }

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by the reference's id."""
        folder, name = posixpath.split(part)
        listed = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/"),
            )
            for link in listed["Relationships/Relationship"]
        }

    def _elements(self, part: str) -> Elements:
        found: Elements = defaultdict(list)
        path = [""]

        def start(tag: str, attributes: dict[str, str]) -> None:
            path.append(tag.rpartition(":")[2])
            if path[-1] in ("Override", "Relationship", "sheet", "workbookPr", "numFmt", "xf"):
                local = {name.rpartition(":")[2]: value for name, value in attributes.items()}
                found["/".join(path[-2:])].append(local)

        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = refuse_doctype
        parser.StartElementHandler = start
        parser.EndElementHandler = lambda _: path.pop()
        parser.ParseFile(self._archive.open(part))
        return found
