"""What the workbook library does not tell of xlsx and ods sheets, read from their XML.

It gives an empty cell for an error and for a formula without a value, and knows nothing of hidden rows or of
number formats. ``workbook_child`` runs this file by its path, so it imports nothing from the package.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse

_BUILT_IN_FORMATS = {"2": "0.00"}
_ZEROS = re.compile(r"(0+)(?:\.(0+))?")
_CELL = re.compile(r"([A-Z]+)([0-9]+)")
_WORTH_A_LOOK = re.compile(rb"""t=["']e["']|[<:]f[ />]|hidden=["'][1t]""")
_MOST_REPEATS = 1000


class Unseen:
    def __init__(self) -> None:
        self.faults: dict[tuple[int, int], tuple[str, str]] = {}
        """``error`` or ``formula``, and what the cell holds."""
        self.padded: dict[tuple[int, int], tuple[int, int]] = {}
        """The digits that are always shown before and after the point, as in 007 and 1.10."""
        self.merges: list[tuple[int, int, int, int]] = []
        self.hidden_rows: list[range] = []
        self.hidden_columns: list[range] = []


def inspector(data: bytes) -> Callable[[str], Unseen] | None:
    """A function of a sheet's name; None for a format that is not XML."""
    if not data.startswith(b"PK"):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        sheets = _open_document(archive)
        return lambda name: sheets.get(name, Unseen())
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}  # as the library does
    books = [name for name in members if name.endswith("workbook.xml")]
    return _Excel(archive, members, books[0]).inspect if books else None


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _all(root: Element, name: str) -> Iterator[Element]:
    return (each for each in root.iter() if _local(each.tag) == name)


class _Excel:
    def __init__(self, archive: zipfile.ZipFile, members: dict[str, str], book: str) -> None:
        self._archive, self._members = archive, members
        folder = posixpath.dirname(book)
        root, links = (
            fromstring(self._read(book)),
            fromstring(self._read(f"{folder}/_rels/workbook.xml.rels")),
        )
        targets = {each.get("Id"): posixpath.join("/", folder, each.get("Target", "")) for each in links}
        self._paths = {each.get("name"): targets[_attributes(each)["id"]] for each in _all(root, "sheet")}
        self._is_stale = any(each.get("fullCalcOnLoad") in ("1", "true") for each in _all(root, "calcPr"))
        self._padding = self._padding_by_style(self._read(f"{folder}/styles.xml"))

    def _read(self, path: str) -> bytes:
        member = self._members.get(posixpath.normpath(path).lstrip("/").lower())
        return self._archive.read(member) if member else b"<nothing/>"

    @staticmethod
    def _padding_by_style(styles: bytes) -> dict[str, tuple[int, int]]:
        root = fromstring(styles)
        codes = _BUILT_IN_FORMATS | {
            each.get("numFmtId", ""): each.get("formatCode", "") for each in _all(root, "numFmt")
        }
        found = {}
        for k, style in enumerate(next(_all(root, "cellXfs"), ())):
            if zeros := _ZEROS.fullmatch(codes.get(style.get("numFmtId", ""), "")):
                found[str(k)] = len(zeros[1]), len(zeros[2] or "")
        return found

    def inspect(self, name: str) -> Unseen:
        unseen, xml = Unseen(), self._read(self._paths.get(name, ""))
        if not self._padding and not _WORTH_A_LOOK.search(xml):
            return unseen
        formulas: dict[tuple[int, int], tuple[str, str | None]] = {}
        r = -1
        for _, element in iterparse(io.BytesIO(xml)):
            tag = _local(element.tag)
            if tag == "col" and element.get("hidden") in ("1", "true"):
                unseen.hidden_columns.append(
                    range(int(element.get("min", 1)) - 1, int(element.get("max", 0)))
                )
            elif tag == "row":
                r = int(element.get("r", r + 2)) - 1
                if element.get("hidden") in ("1", "true"):
                    unseen.hidden_rows.append(range(r, r + 1))
                self._inspect_row(element, r, unseen, formulas)
                element.clear()
        are_placeholders = self._is_stale and all(value == "0" for _, value in formulas.values())
        for at, (formula, value) in formulas.items():
            if (
                value is None or are_placeholders
            ):  # some programs write 0, and leave the sums to the next reader
                unseen.faults[at] = "formula", "=" + formula
        return unseen

    def _inspect_row(
        self, row: Element, r: int, unseen: Unseen, formulas: dict[tuple[int, int], tuple[str, str | None]]
    ) -> None:
        c = -1
        for cell in row:
            reference = _CELL.fullmatch(cell.get("r", ""))
            c = _column(reference[1]) if reference else c + 1
            parts = {_local(each.tag): each.text or "" for each in cell}
            if cell.get("t") == "e":
                unseen.faults[r, c] = "error", parts.get("v") or "#ERROR!"
            elif "f" in parts and "is" not in parts:
                is_saved = parts.get("v") or ("v" in parts and cell.get("t") == "str")
                formulas[r, c] = parts["f"], parts["v"] if is_saved else None
            if (style := cell.get("s", "0")) in self._padding:
                unseen.padded[r, c] = self._padding[style]


def _column(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _open_document(archive: zipfile.ZipFile) -> dict[str, Unseen]:
    sheets, unseen = {}, Unseen()
    r = c = 0
    for _, element in iterparse(archive.open("content.xml")):
        tag = _local(element.tag)
        if tag not in ("table", "table-column", "table-row"):
            continue
        said = _attributes(element)
        is_hidden = said.get("visibility", "visible") != "visible"
        if tag == "table":
            sheets[said.get("name", "")], unseen, r, c = unseen, Unseen(), 0, 0
        elif tag == "table-column":
            span = range(c, c := c + int(said.get("number-columns-repeated", 1)))
            unseen.hidden_columns += [span] * is_hidden
        else:
            span = range(r, r := r + int(said.get("number-rows-repeated", 1)))
            unseen.hidden_rows += [span] * is_hidden
            _inspect_open_row(element, span, unseen)
        element.clear()
    return sheets


def _inspect_open_row(row: Element, rows: range, unseen: Unseen) -> None:
    c = 0
    for cell in row:
        said, text = _attributes(cell), "".join(cell.itertext())
        columns = range(c, c := c + int(said.get("number-columns-repeated", 1)))
        down, across = (int(said.get(f"number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down > 1 or across > 1:
            unseen.merges.append((rows[0], columns[0], rows[0] + down - 1, columns[0] + across - 1))
        places = (
            [(r, k) for r in rows[:_MOST_REPEATS] for k in columns[:_MOST_REPEATS]]
            if text or "formula" in said
            else []
        )
        if any(_local(name) == "value-type" and value == "error" for name, value in cell.items()):
            unseen.faults |= dict.fromkeys(places, ("error", text))
        elif "formula" in said and "value-type" not in said and not len(cell):
            unseen.faults |= dict.fromkeys(places, ("formula", said["formula"].removeprefix("of:")))
        elif said.get("value-type") == "float" and (
            shown := re.fullmatch(r"(0[0-9]+)|[0-9]+\.([0-9]*0)", text)
        ):
            unseen.padded |= dict.fromkeys(places, (len(shown[1] or "0"), len(shown[2] or "")))
