"""What the checks of a case find in an import is told of the user's files."""

import pytest

from tests.importers import test_ucjl as ucjl
from tests.importers.samples import line_of, matgas, pglib_uc, thermal

UNIT = {"u": thermal([(20, 400), (60, 1000)])}


@pytest.mark.parametrize(("name", "minutes"), [("wind", 60), ("wind", 15), ("units.csv: west", 60)])
def test_an_hourly_value_is_told_of_its_element_and_hour(refusal, name, minutes):
    text = pglib_uc([50, 50], UNIT, {name: {"power_output_minimum": [0, 12], "power_output_maximum": [9, 9]}})
    assert refusal(power=text, step_minutes=minutes) == (
        f"power, line {line_of(text, name)}, renewable_generators/{name} (imported as renewable_min in hour 2): "
        "12 is above this hour's maximum (9). Correct it there, and import again."
    )


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"power": pglib_uc([50, 50], UNIT, reserves=[0, -4])}, "power (imported as reserve_mw in hour 2): "),
        ({"gas": matgas({"specific_heat_capacity_ratio": 7})}, "gas (imported as [gas] heat_capacity_ratio): 7"),
        (
            {"power": ucjl.instance(Generators={"u": ucjl.thermal([5], [1], "B")})},
            'Generators/u (imported as bus): "B" is not in the imported buses. Did you mean "b"?',
        ),
    ],
    ids=["reserve", "setting", "reference"],
)
def test_no_file_of_a_case_is_named(refusal, files, words):
    message = refusal(**files)
    assert words in message
    assert ".csv" not in message
    assert ".toml" not in message
