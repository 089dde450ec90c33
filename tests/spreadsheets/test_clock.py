import pytest

from service.schemas import limits, read_scenario
from tests.spreadsheets.files import choices, faults, merged, warnings
from tests.support.scenarios import tiny

WEEKDAYS = "mon tue wed thu fri"


def timed(header, *rows, **reading):
    """Each row's passengers and time, from a list of trips that all go from S1 to S2."""
    content = table(header, *rows)
    return [
        f"{row['passengers']} {' '.join(row.get('days', ['daily']))} "
        f"{row['from_time']}-{row['until_time']}"
        for row in merged("demand", content, **reading)[0]["demand"]
    ]


def table(header, *rows):
    return "\n".join([f"from;to;{header}", *(f"S1;S2;{row}" for row in rows)])


@pytest.mark.parametrize(
    "date",
    [
        *("2030-01-14", "20300114", "2030/1/14", "14.01.2030", "14/01/2030", "1/14/30"),
        *("14-Jan-2030", "Monday, January 14, 2030", "2030年1月14日", "2030-01-14 00:00:00"),
    ],
)
def test_a_date_gives_its_weekday(date):
    assert timed("date;hour;trips", f"{date};8;5") == ["5 mon 08:00-09:00"]


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        *((cell, "mon") for cell in ("Monday", "MON", "Mondays", "Montag", "星期一", "월요일")),
        *((cell, WEEKDAYS) for cell in ("Weekday", "Mon-Fri", "Monday to Friday", "工作日")),
        *((cell, "sat sun") for cell in ("WEEKENDS/HOLIDAY", "Sat, Sun", "weekend")),
        ("Fri-Mon", "mon fri sat sun"),
        ("All", "daily"),
    ],
)
def test_a_day_or_a_type_of_day_gives_days(cell, days):
    assert timed("day type;hour;trips", f"{cell};8;5") == [f"5 {days} 08:00-09:00"]


@pytest.mark.parametrize(
    ("header", "cell", "window"),
    [
        *(("Hour of Day", cell, "08:00-09:00") for cell in ("8", "08", "8 AM", "08:00:00", "8시")),
        ("TIME_PER_HOUR", "0", "00:00-01:00"),
        ("hour", "12 am", "00:00-01:00"),
        ("hour", "25", "25:00-26:00"),
        ("Hour ending", "9", "08:00-09:00"),
        ("period", "07:00-07:59", "07:00-08:00"),
        ("period", "0700-0715", "07:00-07:15"),
        ("period", "PM peak (4-7pm)", "16:00-19:00"),
        ("start;end", "23:00;01:00", "23:00-25:00"),
        ("from_time;until", "07:00;09:30", "07:00-09:30"),
    ],
)
def test_an_hour_or_a_time_gives_a_window(header, cell, window):
    assert timed(f"{header};trips", f"{cell};5") == [f"5 daily {window}"]


def test_a_row_lasts_until_the_next_one_could_start():
    rows = timed("time;trips", "07:00;1", "07:15;2", "08:00;3")
    assert rows == ["1 daily 07:00-07:15", "2 daily 07:15-07:30", "3 daily 08:00-08:15"]


def test_dates_of_one_weekday_are_averaged_and_a_missing_row_is_nobody():
    rows = "2030-01-07;8;100", "2030-01-14;8;200", "2030-01-14;9;50", "2030-01-08;8;70"
    assert timed("date;hour;trips", *rows) == [
        "150 mon 08:00-09:00",
        "25 mon 09:00-10:00",
        "70 tue 08:00-09:00",
    ]
    assert warnings("demand", table("date;hour;trips", *rows)).keys() == {"dates_averaged"}


def test_single_trips_are_counted_by_the_quarter_in_which_they_start():
    rows = (f"2030-01-07 08:{m}:11;2030-01-07 09:{m}:00" for m in ("03", "14", "16"))
    assert timed("tap in time;tap out time", *rows, one_per_row=True) == [
        "2 mon 08:00-08:15",
        "1 mon 08:15-08:30",
    ]


def test_a_column_for_each_hour_gives_a_row_for_each():
    rows = timed("07:00-08:00;08:00-09:00;Total", "5;6;11")
    assert rows == ["5 daily 07:00-08:00", "6 daily 08:00-09:00"]


def test_dates_that_tell_rows_apart_count_under_any_header():
    rows = timed("päivä;hour;trips", "2030-01-07;8;1", "2030-01-08;8;2")
    assert rows == ["1 mon 08:00-09:00", "2 tue 08:00-09:00"]


def test_a_rate_holds_for_its_whole_window():
    assert timed("period;pax/h", "07:00-10:00;600") == ["1800 daily 07:00-10:00"]


@pytest.mark.parametrize("extra", ["travel time;00:20", "updated;2030-01-07 10:00", "time;12"])
def test_a_duration_or_a_record_s_date_is_no_clock(extra):
    header, cell = extra.split(";")
    scenario, _ = merged("demand", table(f"trips;{header}", f"5;{cell}"))
    assert scenario["demand"] == [{"from": "S1", "to": "S2", "passengers": 5}]


@pytest.mark.parametrize(
    ("header", "rows", "code", "firsts"),
    [
        (
            "date;hour",
            ["01/08/2030;8"],
            "ambiguous_date",
            ["5 thu 08:00-09:00", "5 tue 08:00-09:00"],
        ),
        (
            "weekday;hour",
            ["1;8"],
            "ambiguous_date",
            ["5 mon 08:00-09:00", "5 tue 08:00-09:00", "5 sun 08:00-09:00"],
        ),
        (
            "time",
            ["06:00", "08:00", "10:00"],
            "ambiguous_time",
            ["5 daily 06:00-07:00", "5 daily 06:00-08:00"],
        ),
        (
            "day;hour",
            ["Sun;8", "All;8"],
            "ambiguous_rows",
            ["5 sun 08:00-09:00", "5 daily 08:00-09:00", "5 sun 08:00-09:00"],
        ),
    ],
)
def test_a_clock_with_two_readings_is_refused(header, rows, code, firsts):
    header, rows = f"{header};trips", [f"{row};5" for row in rows]
    assert faults("demand", table(header, *rows))[0].code == code
    offered = choices("demand", table(header, *rows))
    assert [timed(header, *rows, **reading)[0] for reading in offered] == firsts


def test_bare_numbers_are_hours_only_on_the_sender_s_word():
    first = choices("demand", table("h;trips", "7;1", "8;2"))[0]
    assert timed("h;trips", "7;1", "8;2", **first) == ["1 daily 07:00-08:00", "2 daily 08:00-09:00"]


def test_a_column_of_weekdays_settles_the_order_of_a_date():
    assert timed("date;day;hour;trips", "01/08/2030;Tue;8;5") == ["5 tue 08:00-09:00"]


def test_a_month_s_totals_are_divided_by_its_days_on_the_sender_s_word():
    # January 2030 has 23 weekdays.
    header, row = "year_month;day_type;hour;total_trips", "2030-01;WEEKDAY;8;230"
    assert '{"counts_per": "month"}' in warnings("demand", table(header, row))["may_be_monthly"]
    assert timed(header, row, counts_per="month") == [f"10 {WEEKDAYS} 08:00-09:00"]


@pytest.mark.parametrize(
    ("header", "rows", "code"),
    [
        ("day;trips", ["Mon;5", "Tue;6"], "whole_day"),
        ("time;trips", ["08:00;5"], "slot_guessed"),
        ("hour;trips", ["1;5", "24;5"], "slot_guessed"),
        ("day;hour;trips", ["Mon;8;5", "Holiday;8;6"], "row_skipped"),
        ("hour;trips", ["8;5", "Total;5"], "row_skipped"),
        ("hour;trips", ["8;5", "8;5"], "repeated_pair"),
        ("timestamp;trips", ["2030-01-07T08:00:00Z;5"], "times_in_utc"),
    ],
)
def test_what_is_assumed_or_skipped_has_a_warning(header, rows, code):
    assert code in warnings("demand", table(header, *rows))


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ("2030-01-07;31", "not_a_time"),
        ("2030-02-30;8", "not_a_time"),
        (";8", "empty_cell"),
        ("2030-01-07;30", "out_of_range"),
    ],
)
def test_a_faulty_time_is_refused_at_its_row(cells, code):
    (fault,) = faults("demand", table("date;hour;trips", "2030-01-07;8;5", f"{cells};5"))
    assert (fault.code, fault.detail[:15]) == (code, "file.csv, row 3")


def test_a_week_of_too_many_rows_offers_its_days(monkeypatch):
    monkeypatch.setattr(limits, "DEMAND_ROWS", 2)
    content = table("day;hour;trips", "Mon;8;1", "Mon;9;1", "Tue;8;1")
    assert choices("demand", content) == [{"where": {"day": "Mon"}}, {"where": {"day": "Tue"}}]


def test_an_incident_takes_its_own_hour_from_a_week():
    week = "date,hour,from,to,trips\n2030-01-07,7,A,C,100\n2030-01-07,8,A,C,300\n2030-01-08,8,A,C,9"
    incident = tiny() | {"starts_at": "2030-02-04T08:00:00+01:00", "duration_minutes": 60}
    assert read_scenario(merged("demand", week, incident)[0]).problem.passengers == 300
