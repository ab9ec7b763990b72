"""The order and length of periods, from their numbers, dates and timestamps."""

import pytest
from cases.saved import read, refusal, save


def table(title, labels):
    """Demand counts the rows, so that a case shows their order."""
    return f"{title},demand_mw\n" + "".join(f"{label},{row}\n" for row, label in enumerate(labels, 1))


def days(*numbers_by_date):
    return [f"{date},{n}" for date, ns in numbers_by_date for n in (range(1, ns + 1) if isinstance(ns, int) else ns)]


def on(date, *clocks):
    return [f"{date} {clock}" for clock in clocks]


@pytest.mark.parametrize(
    ("title", "labels", "minutes"),
    [
        ("date,period", days(("2031-02-17", 48), ("2031-02-18", 48)), 30),
        ("date,hour", days(("17.02.2031", 96)), 15),
        ("date,period", days(("2031-02-17", 48), ("2031-02-18", range(49, 97))), 30),
        ("date,period", days(("2031-02-17", 6), ("2031-02-18", 6)), 240),
        ("Day,Interval", days(("2031-02-17", 1), ("", range(2, 289))), 5),
        ("date,hour", days(("2031-02-01", 168)), 60),
        ("period,time", ["1,00:00", "2,00:15", "3,00:30"], 15),
        ("period,timestamp", ["1,2031-02-17 23:30", "2,2031-02-18 00:00"], 30),
        ("date,hour", days(("2030-10-26", 24), ("2030-10-27", 25), ("2030-10-28", 24)), 60),
        ("date,hour", days(("2030-03-30", 24), ("2030-03-31", 23), ("2030-04-01", 24)), 60),
        ("Settlement Date,Settlement Period", days(("31/03/2030", 46), ("01/04/2030", 48)), 30),
        ("date,period", days(("2030-10-27", 50), ("2030-10-28", 48)), 30),
        ("Date,HE", days(("3/9/2031", [1, 2, *range(4, 25)]), ("3/10/2031", 24)), 60),
        ("Date,HE", days(("11/2/2031", [1, 2, 2, *range(3, 25)]), ("11/3/2031", 24)), 60),
        ("Date,HE", days(("2031-11-02", [1, 2, 25, *range(3, 25)])), 60),
        ("Datum,Stunde", days(("27.10.2030", [1, 2, "3A", "3B", 4])), 60),
        ("hour", on("2031-11-02", "01:00", "02:00", "02:00", "03:00"), 60),
        ("hour", on("2031-11-02", "01:30", "02:00", "01:30", "02:00", "02:30"), 30),
        ("Hour Ending", on("11/02/2031", "01:00", "02:00", "02:00 DST", "03:00"), 60),
        ("Delivery Date,Hour Ending", ["11/02/2031,01:00", "11/02/2031,02:00", "11/02/2031,02:00"], 60),
        ("MTU (CET/CEST)", on("27/10/2030", "01:00", "02:00 (CEST) - 02:00 (CET)", "02:00 (CET)", "03:00"), 60),
        ("time", on("2030-03-31", "00:00 GMT", "02:00 BST"), 60),
        ("time", on("27.10.2030", "01:00", "2A:00", "2B:00", "03:00"), 60),
        ("Time (UTC)", on("2031-02-17", "00:00", "01:00"), 60),
        ("utc_timestamp", ["2031-07-01T05Z", "2031-07-01T06Z"], 60),
        ("period", ["2031-07-01T05", "2031-07-01T06"], 60),
        ("Date/Time", ["7/1/2031 11 AM", "7/1/2031 12 PM", "7/1/2031 1 PM"], 60),
        ("Interval start", ["2031070123", "2031070200"], 60),
        ("time", on("2030-10-27", "02:00 UTC+2", "02:00 UTC+1"), 60),
        ("date,time", ["2031-07-01,22-23", "2031-07-01,23-00", "2031-07-02,00-01"], 60),
    ],
)
def test_periods_keep_their_order_and_length(tmp_path, title, labels, minutes):
    case, _ = read(save(tmp_path, hours=table(title, labels)))
    assert (case.demand_mw, case.period_minutes) == (tuple(range(1, len(labels) + 1)), minutes)


def test_a_repeated_hour_in_a_file_that_runs_backwards(tmp_path):
    case, _ = read(save(tmp_path, hours=table("time", on("2030-10-27", "03:00", "02:00", "02:00", "01:00"))))
    assert case.demand_mw == (4, 3, 2, 1)


@pytest.mark.parametrize(
    ("title", "labels", "toml", "message"),
    [
        ("date,period", days(("2031-02-17", 48), ("2031-02-18", 48)), "period_minutes = 60", "cannot last 60 minutes"),
        ("date,period", days(("2031-02-17", 37), ("2031-02-18", 37)), "", "Set period_minutes"),
        ("date,hour", days(("2031-02-17", 23), ("2031-02-18", 24)), "", "1 missing after '23'"),
        ("date,hour", days(("2031-02-17", [1, 2, 2, 3])), "", "duplicate of row 3"),
        ("date,hour", days(("2030-03-31", [*range(1, 12), *range(13, 25)])), "", "1 missing after '11'"),
        ("hour", on("2031-11-05", "01:00", "02:00", "02:00 DST", "03:00"), "", "duplicate of row 3"),
    ],
)
def test_what_no_clock_explains_is_refused(tmp_path, title, labels, toml, message):
    assert message in refusal(save(tmp_path, hours=table(title, labels), toml=toml))


@pytest.mark.parametrize(
    ("title", "labels", "notice"),
    [
        ("period", range(1, 97), "its 96 periods are read as hours"),
        ("date,period", days(("2031-02-17", 48)), "each is read as 30 minutes"),
        ("date,hour", days(("2031-02-17", 12), ("2031-02-18", 12)), "no date has a whole day"),
        ("day,hour", ["Mon,1", "Mon,2"], "the column 'day' is not read"),
    ],
)
def test_a_length_that_is_assumed_is_said(tmp_path, title, labels, notice):
    assert notice in read(save(tmp_path, hours=table(title, labels)))[1]


def test_plain_hours_get_no_notice(tmp_path):
    assert read(save(tmp_path, hours=table("hour", range(1, 49))))[1] == ""
    assert read(save(tmp_path, hours=table("date,hour", days(("2031-02-17", 24), ("2031-02-18", 24)))))[1] == ""
