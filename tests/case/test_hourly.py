"""Hourly tables as people have them."""

from datetime import datetime, timedelta

import pandas as pd
import pytest
from openpyxl import load_workbook

from pyscucgas import load_case, load_result, make_case, save_case, save_result, verify
from pyscucgas.case.times import clock_time, time_text
from pyscucgas.report import write_report
from pyscucgas.results.words.phrases import name_hours, name_instant
from pyscucgas.results.words.verdict import verdict
from tests.case.support import assert_same_case, only_problem

DEMAND = {"1": [50, 51, 52], "B": [9, 8, 7]}
DAY = datetime(2026, 1, 15)


@pytest.fixture
def read(tmp_path):
    """A case of two buses, from its demand, with " / " between the rows."""

    def read_files(demand, hours=3, toml="", **others):
        (tmp_path / "case.toml").write_text(f"format = 1\nhours = {hours}\n{toml}")
        tables = {"buses": "bus\n1\nB", "units": "unit,bus,max_mw,cost_per_mwh\nG,1,100,10", "power_demand": demand}
        for name, text in (tables | others).items():
            (tmp_path / f"{name}.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return load_case(tmp_path)

    return read_files


def wide(heading, *labels):
    return " / ".join([f"{heading},1,B", *(f"{label},{50 + row},{9 - row}" for row, label in enumerate(labels))])


def stamps(form, first=DAY, count=3):
    return [format(first + timedelta(hours=hour), form) for hour in range(count)]


NUMBERED = {
    "from 0": wide("hour", 0, 1, 2),
    "HE": wide("Hour Ending", "HE01", "HE02", "HE 3"),
    "times of day": wide("time", "00:00", "01:00", "02:00"),
    "pandas index": wide(",hour", "0,1", "1,2", "2,3"),
    "pandas index alone": wide("", 0, 1, 2),
    "units": "hour,1 (MW),b [kW] / 1,50,9000 / 2,51,8000 / 3,52,7000",
    "a row of units": "hour,1,B / h,MW,[kW] / 1,50,9000 / 2,51,8000 / 3,52,7000",
    "nouns and remarks": "hour,Bus 1,B_MW,Remarks / 1,50,9,peak / 2,51,8, / 3,52,7,",
    "long": "hour,bus,mw / 1,1,50 / 1,B,9 / 3,b,7 / 2,1,51 / 2,B,8 / 3,1,52",
    "long from pandas": ",bus,t,GW / 0,1,1,.05 / 1,1,2,.051 / 2,1,3,.052 / 3,B,1,.009 / 4,B,2,.008 / 5,B,3,.007",
    "transposed": "Location,1,2,3 / 1,50,51,52 / B,9,8,7",
    "transposed with a blank corner": ";h2;h0;h1 / 1;52;50;51 / B;7;9;8",
    "a title with a date": "Date,15.01.2026 / " + wide("hour", 1, 2, 3),
}
DATED = {
    "ISO": wide("hour", *stamps("%Y-%m-%dT%H:%M:%S.000")),
    "unnamed": wide("", *stamps("%F %T")),
    "day first": wide("timestamp", *stamps("%d/%m/%Y %H:%M")),
    "dotted spans": wide("MTU (CET)", *stamps("%d.%m.%Y %H:%M - 15.01.2026 23:00")),
    "month first": wide("Date/Time", "1/15/26 12:00 AM", "1/15/26 1:00 AM", "1/15/26 2 am"),
    "month names": wide("time", *stamps("%d-%b-%Y %H:%M")),
    "spreadsheet numbers": wide("time", 46037, 46037.04167, 46037.08333),
    "drift": wide("time", "2026-01-15", "2026-01-15 00:59:59.997", "2026-01-15 02:00:00.003"),
    "ends of hours": wide("interval_end", *stamps("%F %R", DAY + timedelta(hours=1))),
    "date and hour": wide("date,hour", *(f"2026-01-15,{hour}" for hour in (1, 2, 3))),
    "date and hour from 0": wide("date,hour", *(f"20260115,{hour}" for hour in (0, 1, 2))),
    "date and time": wide("Date,Time", *stamps("%F,%R")),
    "year, month and day": wide("Year,Month,Day,Period", *(f"2026,1,15,{hour}" for hour in (1, 2, 3))),
    "day by day": "date,bus,HE1,HE2,HE3,HE25 / 2026-01-15,1,50,51,52, / 2026-01-15,B,9,8,7,",
    "transposed dates": f"bus,{','.join(stamps('%F %R'))} / 1,50,51,52 / B,9,8,7",
}


@pytest.mark.parametrize("form", NUMBERED | DATED)
def test_every_form_gives_the_same_demand(read, form):
    case = read((NUMBERED | DATED)[form])
    assert case.power_demand.to_dict("list") == {bus: pytest.approx(values) for bus, values in DEMAND.items()}
    assert (case.start, case.warnings) == (DAY if form in DATED else None, ())


FAULTS = {
    "is 1 February 2026 with the day first, and 2 January": wide("time", *stamps("01/02/2026 %R")),
    "gap: no row for the hour from 2026-01-15 01:00": wide("time", *stamps("%F %R", count=4)[::2], "2026-01-15 03:00"),
    "the hour from 2026-01-15 01:00 is in row 3 too": wide("time", *stamps("%F %R")[:2], "2026-01-15 1:00"),
    "more than the case's 3 hours. Pick them in case.toml with start = \"2026": wide("time", *stamps("%F %R", count=4)),
    "has 2 hours, from 2026-01-15 00:00 to 2026-01-15 02:00": wide("time", *stamps("%F %R", count=2)),
    "Set step_minutes = 15 in case.toml": wide("time", *(f"2026-01-15 00:{minute}" for minute in ("00", 15, 30))),
    "00:45 is not a whole number of hours": wide("time", *(f"2026-01-15 {at}" for at in ("00:00", "00:45", "01:30"))),
    "Give one to all or none": wide("time", "2026-01-15 00:00", "2026-01-15 01:00Z", "2026-01-15 02:00"),
    'row 4, time: "soon" is not a date and time': wide("time", *stamps("%F %R", count=2), "soon"),
    "pass midnight, and have no date": wide("time", "23:00", "00:00", "01:00"),
    "3 is past the last hour, 2, since the table counts from 0": wide("hour", 0, 1, 2, 3),
    '"1 (pu)" is in "pu", and this table is in MW': "hour,1 (pu) / 1,1 / 2,1 / 3,1",
    'is in "kg_s"': "hour,bus,demand_kg_s / 1,1,1 / 2,1,1 / 3,1,1",
    '"H" is not in buses.csv': "hour,1,H / 1,1,1 / 2,1,2 / 3,1,3",
    '"2026-02-30 00:00" is not a date': wide("time", *stamps("2026-02-30 %R")),
    '"B" has no row for hour 2': "hour,bus,mw / 1,1,1 / 2,1,1 / 3,1,1 / 1,B,1 / 3,B,1",
    'row 4, 1 in hour 2: "x" is not a number': "hour,bus,mw / 3,1,1 / 1,1,1 / 2,1,x",
    "there are 2 columns of values": "hour,bus,mw,mvar / 1,1,1,1 / 2,1,1,1 / 3,1,1,1",
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_refused_with_its_cause(read, message):
    assert message in only_problem(read, FAULTS[message])


def test_a_price_per_mwh_is_not_taken_for_an_energy(read):
    case = read(NUMBERED["HE"], unit_cost="hour,unit,cost_per_mwh / 1,G,5 / 2,G,6 / 3,G,7")
    assert case.unit_cost["G"].tolist() == [5, 6, 7]


def test_a_table_that_could_run_either_way_is_refused(read):
    assert "ambiguous" in only_problem(read, ",1,2 / 1,5,6 / 2,7,8", 2, buses="bus / 1 / 2")


def test_the_order_of_day_and_month_follows_from_the_series_or_the_start(read):
    night = wide("time", "01/02/2026 23:00", "02/02/2026 00:00", "02/02/2026 01:00")
    assert read(night).start == datetime(2026, 2, 1, 23)
    assert read(wide("time", *stamps("01/02/2026 %R")), toml="start = 2026-01-02").start == datetime(2026, 1, 2)


def test_start_picks_the_window_from_series_of_different_lengths_and_clocks(read):
    demand = wide("time", *stamps("%FT%R+01:00", count=8))
    reserve = "time (UTC),reserve / " + " / ".join(f"{time},{row}" for row, time in enumerate(stamps("%F %R", count=5)))
    case = read(demand, toml="start = 2026-01-15T03:00:00+01:00", reserve=reserve)
    assert (case.power_demand["1"].tolist(), case.reserve["reserve_mw"].tolist()) == ([53, 54, 55], [2, 3, 4])
    assert "here, and at" in only_problem(read, demand, toml="start = 2026-01-15")


def test_tables_that_disagree_on_their_times_are_refused(read):
    later = "time,G / " + " / ".join(f"{time},50" for time in stamps("%F %R", DAY + timedelta(days=1)))
    assert only_problem(read, DATED["ISO"], availability=later).startswith(
        "availability.csv: hour 1 begins at 2026-01-16 00:00 here, and at 2026-01-15 00:00 in power_demand.csv."
    )


@pytest.mark.parametrize("form", ["offsets", "walls", "counted", "labelled", "long"])
@pytest.mark.parametrize(
    ("zone", "day", "hours"),
    [("Europe/Madrid", "2026-03-29", 23), ("Europe/Madrid", "2026-10-25", 25), ("America/Chicago", "2026-11-01", 25)],
)
def test_days_on_which_the_clocks_change(read, tmp_path, form, zone, day, hours):
    times = pd.date_range(day, periods=hours, freq="h", tz=zone)
    demand = {
        "offsets": wide("time", *times),
        "walls": wide("time", *times.tz_localize(None)),
        "counted": wide("date,hour", *(f"{day},{hour + 1}" for hour in range(hours))),
        "labelled": wide("date,HE", *(f"{day},{time.hour + 1:02}{'X' * time.fold}" for time in times)),
        "long": "time,bus,mw / " + " / ".join(f"{time:%F %R},1,{50 + row}" for row, time in enumerate(times)),
    }[form]
    case = read(demand, hours, toml=f'timezone = "{zone}"' * (form == "counted"))
    assert case.power_demand["1"].tolist() == list(range(50, 50 + hours))
    assert len(case.warnings) == (form in ("walls", "labelled", "long"))
    save_case(case, tmp_path / "saved")
    again = load_case(tmp_path / "saved")
    assert [time_text(clock_time(again, hour))[:16] for hour in range(hours)] == [f"{time:%F %R}" for time in times]


def test_an_hour_that_the_clocks_do_not_skip_is_a_gap(read):
    demand = wide("time", "2026-03-29 01:00", "2026-03-29 03:00", "2026-03-29 04:00")
    assert "there is a gap" in only_problem(read, demand, toml='timezone = "America/Chicago"')


def test_a_workbook_with_dates_and_merged_cells(read, tmp_path):
    case = read(DATED["ISO"])
    save_case(case, tmp_path / "book.xlsx")
    book = load_workbook(tmp_path / "book.xlsx")
    del book["power_demand"]
    sheet = book.create_sheet("power_demand")
    for row in [["Load by hour"], ["date", "hour", 1, "B"], [DAY, 1, 420.5, 9], [None, 2, None, 8], [None, 3, None, 7]]:
        sheet.append(row)
    for cells in ("A1:D1", "A3:A5", "C3:C900"):
        sheet.merge_cells(cells)
    book.save(tmp_path / "book.xlsx")
    case.power_demand["1"] = 420.5
    assert_same_case(load_case(tmp_path / "book.xlsx"), case)


def test_elements_may_be_called_as_time_columns_are():
    demand = pd.DataFrame({"T": [1.0, 2.0], "date": [3.0, 4.0]}, pd.date_range(DAY, periods=2, freq="h"))
    case = make_case(hours=2, buses=pd.DataFrame({"bus": ["T", "date"]}), power_demand=demand)
    assert (case.start, case.power_demand.to_dict("list")) == (DAY, demand.to_dict("list"))


def test_results_verdicts_and_charts_carry_clock_times(read, solved, tmp_path):
    result = solved(read(wide("time", *stamps("%F %R", DAY + timedelta(hours=22)))))
    save_result(result, tmp_path / "out")
    for dispatch in (result.dispatch, load_result(tmp_path / "out").dispatch):
        assert dispatch["time"].tolist() == ["2026-01-15 22:00", "2026-01-15 23:00", "2026-01-16 00:00"]
    assert verify(tmp_path / "out").ok
    short = result.case.copy()
    short.units["max_mw"] = 51
    short.power_demand["B"] = 0
    assert verdict(solved(short)).findings[0].endswith("in hour 3 (16 Jan 00:00–01:00).")
    assert name_hours(result.case, 2) == "hour 2 (15 Jan 23:00–24:00)"
    assert name_hours(result.case, [1, 3]) == "hours 1, 3 (15 Jan 22:00–23:00, 16 Jan 00:00–01:00)"
    assert name_instant(result.case, 2.5) == "hour 2.5 (16 Jan 00:30)"
    write_report(result, tmp_path / "report.html")
    assert r'"2":"2\u003cbr\u003e23:00"' in (tmp_path / "report.html").read_text("utf-8")


ENDS = {
    "spring, as the clocks show": ("03-08", "01:00 03:00 04:00", "00:00"),
    "spring, an hour after each beginning": ("03-08", "01:00 02:00 04:00", "00:00"),
    "autumn, as the clocks show": ("11-01", "01:00 01:00 02:00", "00:00"),
    "autumn, an hour after each beginning": ("11-01", "01:00 02:00 02:00", "00:00"),
    "from the last hour of winter time": ("03-08", "03:00 04:00 05:00", "01:00"),
}


@pytest.mark.parametrize("zone", ['timezone = "America/Chicago"', ""])
@pytest.mark.parametrize("form", ENDS)
def test_ends_of_hours_at_a_change_of_the_clocks(read, form, zone):
    day, ends, start = ENDS[form]
    case = read(wide("interval_end", *(f"2026-{day} {end}" for end in ends.split())), toml=zone)
    assert case.power_demand.to_dict("list") == DEMAND
    assert not zone or time_text(case.start).startswith(f"2026-{day} {start}")


@pytest.mark.parametrize(("day", "ends"), [("03-08", "01:30 03:00 03:30 04:00"), ("11-01", "01:30 01:00 01:30 02:00")])
def test_ends_of_half_hours_at_a_change_of_the_clocks(read, day, ends):
    demand = wide("interval_end", *(f"2026-{day} {end}" for end in ends.split()))
    case = read(demand, hours=2, toml='step_minutes = 30\ntimezone = "America/Chicago"')
    assert case.power_demand["1"].tolist() == [50, 51, 52, 53]


def test_numbered_hours_cannot_pick_a_window(read):
    toml, others = 'start = "2026-01-15 07:00"', {"reserve": "hour,reserve_mw / 1,0 / 2,0 / 3,0 / 4,0"}
    problem = only_problem(read, wide("hour", 1, 2, 3, 4), toml=toml, **others)
    assert 'To pick a window, add a column "date"' in problem
    assert "power_demand.csv" in problem
    assert "Delete the row" not in problem
    dated = wide("date,hour", *(f"2026-01-15,{hour}" for hour in range(1, 25)))
    case = read(dated.replace(",-", ","), toml=toml, reserve="hour,reserve_mw / 1,0 / 2,0 / 3,0")
    assert case.power_demand["1"].tolist() == [57, 58, 59]
