"""How a file was read is shown, and the user can say otherwise."""

import io
import json

from openpyxl import Workbook
from playwright.sync_api import expect

from tests.page.steps import drop
from tests.support.scenarios import tiny


def demand_file(page, name, content):
    page.goto("/")
    drop(page, {"tiny.json": json.dumps(tiny()).encode(), name: content})
    return page.get_by_role("group", name=name)


def expect_to_carry(page, passengers):
    expect(page.locator(".submit b").first).to_have_text(f"{passengers} passengers to carry")


def test_between_two_readings_the_user_chooses_then_picks_columns_and_rows(page):
    table = b"origin,destination,morning,evening\nA,C,300,70\nC,A,40,245"
    file = demand_file(page, "od.csv", table)
    expect(file.get_by_role("alert")).to_contain_text("may each count the passengers")
    expect(file.get_by_role("alert")).not_to_contain_text("demand_reading")
    expect(file.locator("tbody tr")).to_have_text(["AC30070", "CA40245"])
    expect(page.get_by_role("button", name="Find plans")).to_be_disabled()

    file.get_by_role("button", name="Count 'morning'").click()
    expect(file).to_contain_text("2 rows · 340 passengers")
    file.get_by_label("Use of evening").select_option("passengers")
    expect_to_carry(page, 655)
    file.get_by_label("Rows by origin").select_option(label="Only C")
    expect_to_carry(page, 285)
    expect(file.get_by_role("list", name="First trips")).to_have_text("C → A: 285")


def test_a_table_with_no_header_is_read_by_positions(page):
    file = demand_file(page, "od.csv", b"30,A,C\n12,C,B")
    for position, field in enumerate(("passengers", "from", "to"), start=1):
        with page.expect_response("**/import"):
            file.get_by_label(f"Use of Column {position}").select_option(field)
        expect(page.get_by_text("Reading od.csv")).to_have_count(0)
    expect_to_carry(page, 42)


def test_another_sheet_is_picked_and_its_matrix_turned(page):
    book, saved = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, people in (("Monday", 10), ("Sunday", 3)):
        sheet = book.create_sheet(title)
        for row in ([None, "A", "C"], ["A", 0, people], ["C", 0, 0]):
            sheet.append(row)
    book.save(saved)
    file = demand_file(page, "od.xlsx", saved.getvalue())
    trips = file.get_by_role("list", name="First trips")
    file.get_by_label("Sheet").select_option("Sunday")
    expect(trips).to_have_text("A → C: 3")
    file.get_by_label("Its rows are").select_option("destinations")
    expect(trips).to_have_text("C → A: 3")


def test_a_feed_is_read_again_for_the_routes_that_are_ticked(page):
    page.goto("/")
    page.get_by_role("button", name="Riverton's files").click()
    expect(page.get_by_text("18 stations · 3 lines · 3 depots · 2,448 demand rows")).to_be_visible()
    feed = page.get_by_role("group", name="feed.zip")
    feed.get_by_text("How it is read").click()
    feed.get_by_label("Blue (metro)").uncheck()
    feed.get_by_role("button", name="Read these routes").click()
    expect(feed).to_contain_text("1 of its 3 routes")
    # The ridership names the Blue line's stations, and is not left standing as if it fitted.
    expect(page.get_by_text("Not read yet: ridership.csv")).to_be_visible()


def test_a_zip_that_is_no_feed_is_refused_by_name(page):
    page.goto("/")
    drop(page, {"photos.zip": b"not a zip"})
    expect(page.get_by_role("alert")).to_contain_text("photos.zip")
