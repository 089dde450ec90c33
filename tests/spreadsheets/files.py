"""A small scenario, and short ways to merge one file into it."""

import io

import openpyxl
import pytest

from service.spreadsheets import Upload, merge_files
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


def merged(kind, content, scenario=SCENARIO):
    content = content.encode() if isinstance(content, str) else content
    return merge_files(scenario, {kind: Upload("file.csv", content)})


def trips(content, scenario=SCENARIO):
    demand = merged("demand", content, scenario)[0]["demand"]
    return [(row["from"], row["to"], row["passengers"]) for row in demand]


def warnings(kind, content, scenario=SCENARIO):
    return {warning.code: warning.detail for warning in merged(kind, content, scenario)[1]}


def faults(kind, content, scenario=SCENARIO):
    with pytest.raises(ScenarioError) as refusal:
        merged(kind, content, scenario)
    return refusal.value.faults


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
