import pytest

from tests.importers.samples import line_of, pglib_uc, thermal

POINTS = [(20, 400), (60, 1000), (100, 2000)]


def test_every_field_reaches_the_case(convert):
    starts = [{"lag": 3, "cost": 100}, {"lag": 8, "cost": 250}]
    running = {"unit_on_t0": 1, "time_up_t0": 2, "time_down_t0": 0, "power_output_t0": 45, "must_run": 1}
    units = {"coal": thermal(POINTS, time_down_minimum=3, startup=starts), "gas": thermal(POINTS, **running)}
    wind = {"wind": {"power_output_minimum": [0, 5], "power_output_maximum": [30, 10]}}
    case, notes = convert(power=pglib_uc([50, 70], units, wind, reserves=[5, 7]))
    columns = ["initial_h", "initial_mw", "min_down_h", "startup_cost", "must_run"]
    assert case.units[columns].to_numpy().tolist() == [[-10, 0, 3, 100, False], [2, 45, 1, 0, True]]
    assert case.startup_costs.to_numpy().tolist() == [["coal", 8, 250]]
    assert case.cost_curves.query("unit == 'gas'").to_numpy().tolist() == [["gas", *point] for point in POINTS]
    assert (case.power_demand["system"].tolist(), case.reserve["reserve_mw"].tolist()) == ([50, 70], [5, 7])
    assert (case.renewable_min["wind"].tolist(), case.renewable_max["wind"].tolist()) == ([0, 5], [30, 10])
    assert "Unit" not in notes


def test_ramps_also_bind_when_a_unit_starts_and_stops(convert):
    case, notes = convert(power=pglib_uc([50], {"slow": thermal(POINTS, ramp_up_limit=15, ramp_down_limit=25)}))
    assert case.units.loc["slow", ["startup_max_mw", "shutdown_max_mw"]].tolist() == [35, 45]
    assert "Unit slow: the ramp-down limit" in notes


def test_hours_cut_the_horizon_but_never_stretch_it(convert, refusal):
    text = pglib_uc([50, 60, 70], {"only": thermal([(50, 900)])})
    case, notes = convert(power=text, hours=2)
    assert case.power_demand["system"].tolist() == [50, 60]
    assert "All after hour 2 are dropped" in notes
    assert "Give --hours 3" in refusal(power=text, hours=4)


GOOD = pglib_uc([50, 60], {"a": thermal(POINTS), "b": thermal(POINTS, ramp_up_limit=77)})


@pytest.mark.parametrize(
    ("old", "new", "culprit", "words"),
    [
        ("77", '"77"', '"77"', "thermal_generators/b/ramp_up_limit"),
        ("77", "NaN", "NaN", "must be a number"),
        ("77", "77 77", "77", "broken JSON"),
        ("77", "-77", '"b"', "ramp_up_mw"),
        ('"ramp_up_limit": 77,', "", '"b"', '"ramp_up_limit" is missing'),
        ('"time_periods": 2', '"time_periods": 3', '"demand"', "has 2 values and needs 3"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(refusal, old, new, culprit, words):
    text = GOOD.replace(old, new)
    message = refusal(power=text)
    assert message.startswith(f"power, line {line_of(text, culprit)}")
    assert words in message


def test_a_repeated_unit_is_not_lost(refusal):
    assert '"a" occurs twice' in refusal(power=GOOD.replace('"b"', '"a"'))
