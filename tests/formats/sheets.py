"""One roster, and helpers that write it to files."""

import io
import zipfile
from xml.sax.saxutils import escape

import pytest
from openpyxl import Workbook

from gscp_tui.errors import InputError, OpenQuestions, Question
from gscp_tui.formats.reading import read

PEOPLE = 'Name,Skills,Cost\nZoë,"Welding, First aid",12.5\nRavi,Welding,9\nMei,"Crane, First aid",20\n'
TEAMS = 'Team,Needs\nDock,"Welding, Crane"\nYard,First aid\n'
HAS = {"Zoë": {"welding", "first aid"}, "Ravi": {"welding"}, "Mei": {"crane", "first aid"}}
NEEDS = {"Dock": {"welding", "crane"}, "Yard": {"first aid"}}
COSTS = [[12.5], [9], [20]]


def write(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def content(instance):
    """Skills, needs and costs in plain terms."""

    def by_name(names, ragged):
        return {name: {instance.skills[s].lower() for s in ragged.row(k)} for k, name in enumerate(names)}

    costs = [instance.costs.row(j).tolist() for j in range(instance.n)]
    return by_name(instance.resources, instance.has), by_name(instance.groups, instance.needs), costs


def xlsx(sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def ods(sheets, repeats=1):
    def cell(value):
        if isinstance(value, str):
            text = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        repeated = f'table:number-columns-repeated="{repeats}"'
        return f'<table:table-cell office:value-type="float" office:value="{value}" {repeated}/>'

    def row(values):
        cells = "".join(map(cell, values))
        return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'

    tables = "".join(
        f'<table:table table:name="{title}">{"".join(map(row, rows))}</table:table>'
        for title, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def questions(error):
    return list(error.questions) if isinstance(error, OpenQuestions) else [error]


def asked(path, options):
    """The questions that stop the reading."""
    with pytest.raises(InputError) as raised:
        read(path, options)
    assert all(isinstance(each, Question) for each in questions(raised.value)), raised.value
    return questions(raised.value)
