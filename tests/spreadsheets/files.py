"""A small scenario, and short ways to merge one file into it."""

import io

import openpyxl
import pytest

from service.spreadsheets import Upload, read_files
from solver.notices import ScenarioError

SCENARIO = {
    "stations": [
        {"id": "S1", "name": "万寿宫"},
        {"id": "S2", "name": "서울역"},
        {"id": "S3", "name": "Café Müller"},
    ],
    "lines": [{"id": "1", "stations": ["S1", "S2", "S3"], "turnbacks": ["S1", "S3"]}],
    "depots": [{"id": "D1", "name": "下正街", "buses": 10}],
    "travel": {"loaded_kmh": 21, "empty_kmh": 25},
}


def read(kind, content, scenario=SCENARIO, **reading):
    content = content.encode() if isinstance(content, str) else content
    return read_files(scenario, {kind: Upload("file.csv", content)}, {kind: reading})


def merged(kind, content, scenario=SCENARIO, **reading):
    result = read(kind, content, scenario, **reading)
    return result.scenario, result.warnings


def trips(content, scenario=SCENARIO, **reading):
    demand = merged("demand", content, scenario, **reading)[0]["demand"]
    return [(row["from"], row["to"], row["passengers"]) for row in demand]


def warnings(kind, content, scenario=SCENARIO, **reading):
    said = merged(kind, content, scenario, **reading)[1]
    return {warning.code: warning.detail for warning in said}


def faults(kind, content, scenario=SCENARIO, **reading):
    with pytest.raises(ScenarioError) as refusal:
        merged(kind, content, scenario, **reading)
    return refusal.value.faults


def choices(kind, content, scenario=SCENARIO, **reading):
    """The readings that a refusal offers."""
    (fault,) = faults(kind, content, scenario, **reading)
    return [choice["reading"] for choice in fault.choices]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
