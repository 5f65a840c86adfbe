"""Gas contracts, on cases worked out on paper. A MWh from gas costs $25 and takes 0.2 kSm³; one from coal costs $60."""

from dataclasses import replace

import pytest

from pyscucgas import InputError, load_result, respond, roll, save_result, verify
from pyscucgas.case.currency import counted_in
from pyscucgas.case.gas.contracts import gas_days
from pyscucgas.results.violations import violations
from pyscucgas.results.words.verdict import verdict
from tests.solver.systems import column, gas_case, well

PLANT = {"bus": "B", "max_mw": 100, "cost_per_mwh": 5, "gas_node": "N", "gas_ksm3_per_mwh": 0.2, "gas_contract": "K"}
COAL = {"unit": "C", "bus": "B", "max_mw": 100, "cost_per_mwh": 60}
METHODS = pytest.mark.parametrize("method", ["benders", "consensus"])


def under(terms, demand=(100, 100), plant=None, price=100, **parts):
    parts = {
        "units": [{"unit": "G", **PLANT, **(plant or {})}, COAL],
        "gas_contracts": [{"contract": "K", **terms}],
        "wells": [well("W", "N", price)],
        "power_demand": {"B": list(demand)},
        **parts,
    }
    return gas_case({"N": (40, 70)}, {"N": 0}, len(demand), **parts)


def two_buyers(interruptible=500, supply=40, demand=200, **parts):
    """An outage leaves half of the gas that two plants burn."""
    parts = {
        "units": [{"unit": "firm", **PLANT, "gas_contract": "F"}, {"unit": "loose", **PLANT, "gas_contract": "I"}],
        "gas_contracts": [{"contract": "F", "shed_per_ksm3": 9000}, {"contract": "I", "shed_per_ksm3": interruptible}],
        "contingencies": [{"contingency": "frost", "kind": "well", "element": "W", "share_left": 0.5}],
        **parts,
    }
    return under({}, [demand], wells=[well("W", "N", max_ksm3_h=supply)], **parts)


@METHODS
@pytest.mark.parametrize("terms", [{"max_ksm3": 30}, {"max_ksm3_h": 15}])
def test_a_cap_moves_output_to_coal_and_has_a_worth(solved, method, terms):
    result = solved(under(terms), method=method, gap=1e-5)
    assert result.total_cost == pytest.approx(150 * 25 + 50 * 60, abs=0.5)
    assert column(result.contract_use, "used_ksm3", hour=2) == pytest.approx([30], abs=0.01)
    assert column(result.contract_use, "worth_per_ksm3") == pytest.approx([(60 - 25) / 0.2] * 2, rel=0.01)
    assert "K (up to $175)" in " ".join(verdict(result).remarks)


@pytest.mark.parametrize(("cap", "worth"), [(0, 175), (40, 0), (50, 0)])
def test_the_worth_is_that_of_one_more_and_not_of_one_less(solved, cap, worth):
    result = solved(under({"max_ksm3": cap}, plant={"must_run": True}))
    assert column(result.contract_use, "worth_per_ksm3") == pytest.approx([worth] * 2)


def test_a_cap_counts_amounts_with_shorter_steps(solved):
    result = solved(under({"max_ksm3": 30, "max_ksm3_h": 18}), step_minutes=15)
    assert result.total_cost == pytest.approx(6750)
    assert result.contract_use["worth_per_ksm3"].tolist() == pytest.approx([175] * 8)


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        ({"gas": {"day_start_hour": 1}}, 5000),
        ({"gas": {"day_start_hour": 6}, "start": "2026-01-15 05:00"}, 5000),
        ({"gas": {"day_start_hour": 6}, "start": "2026-01-15 06:00"}, 6750),
        ({"start": "2026-01-15 23:00"}, 6750),
    ],
)
def test_a_new_gas_day_brings_a_new_allowance(solved, settings, cost):
    assert solved(under({"max_ksm3": 30}, **settings)).total_cost == pytest.approx(cost)


def test_a_gas_day_follows_the_clock_when_that_changes():
    case = under({}, [100] * 30, start="2026-03-28 05:00", timezone="Europe/Madrid", gas={"day_start_hour": 6})
    days = gas_days(case)
    assert (days.elapsed_h, days.length_h.tolist()) == (23, [24, 23, 24])
    assert days.of_step.tolist() == [0] + [1] * 23 + [2] * 6


def test_backup_fuel_counts_against_no_contract(solved):
    result = solved(under({"max_ksm3": 30}, plant={"backup_cost_per_mwh": 40}))
    assert result.total_cost == pytest.approx(150 * 25 + 50 * 45)
    assert result.contract_use["take_ksm3_h"].sum() == pytest.approx(30)


def test_a_unit_that_is_forced_past_its_cap_is_short_of_fuel(solved):
    result = solved(under({"max_ksm3": 30}, plant={"must_run": True, "min_mw": 100}))
    assert [(one.kind, one.total) for one in violations(result)] == [("fuel_shortfall", pytest.approx(10))]


@METHODS
def test_the_band_lies_around_the_mean_take(solved, method):
    """With 40 MW in one hour, the mean can be 50 MW and the other hour 60."""
    result = solved(under({"band": 0.2}, demand=[40, 100]), method=method, gap=1e-5)
    assert result.total_cost == pytest.approx(100 * 25 + 40 * 60, abs=0.5)
    assert result.secure


def test_a_unit_that_is_forced_out_of_its_band_is_reported(solved):
    result = solved(under({"band": 0.2}, plant={"must_run": True, "min_mw": 100, "startup_gas_ksm3": 20}))
    assert [(one.kind, one.worst) for one in violations(result)] == [("off_band", pytest.approx(4))]


@METHODS
@pytest.mark.parametrize(("untaken", "cost"), [(500, 150 * 85 + 50 * 60), (100, 200 * 60 + 30 * 100)])
def test_take_or_pay_burns_dear_gas_if_that_is_cheaper_than_leaving_it(solved, method, untaken, cost):
    """Two hours owe a twelfth of the day's amount."""
    result = solved(under({"take_or_pay_ksm3": 360, "untaken_per_ksm3": untaken}, price=400), method=method, gap=1e-5)
    assert result.total_cost == pytest.approx(cost, abs=0.5)
    assert ("K (30.0 kSm³, $3,000)" in " ".join(verdict(result).remarks)) == (untaken == 100)


@METHODS
@pytest.mark.parametrize(("price", "loser"), [(500, "loose"), (12_000, "firm")])
def test_an_outage_cuts_the_contract_with_the_lower_price(solved, method, price, loser):
    result = solved(two_buyers(price), method=method, gap=1e-5)
    assert result.total_cost == pytest.approx(200 * 25 + 20 * min(price, 9000), abs=5)
    assert result.fuel_losses.set_index("unit")["lost_mw"].to_dict() == pytest.approx({loser: 100}, abs=0.01)
    assert (
        verdict(result).findings[0]
        == f"Under contingency frost, the gas of unit {loser} is cut by 20.0 kSm³/h in hour 1."
    )


def test_a_firm_contract_is_not_cut_at_the_price_of_its_node(solved):
    case = two_buyers(contingencies=[{"contingency": "frost", "kind": "well", "element": "W", "share_left": 0.25}])
    case.units.loc["loose", "gas_contract"] = ""
    result = solved(case)
    assert result.costs.gas_contingency == pytest.approx(20 * 3000 + 10 * 9000)
    assert column(result.fuel_losses, "missing_ksm3_h") == pytest.approx([10, 20])


def test_secure_raises_a_contract_s_price_like_any_other_penalty(solved):
    case = two_buyers(1, units=[{"unit": "loose", **PLANT, "gas_contract": "I"}, COAL], supply=20, demand=100)
    assert solved(case, certify=True).lower_bound == pytest.approx(100 * 25 + 10 * 1, rel=1e-3)
    result = solved(case, secure=True)
    assert (result.secure, result.total_cost) == (True, pytest.approx(50 * 25 + 50 * 60))
    assert result.case.gas_contracts["shed_per_ksm3"].tolist() == [9000, 1]


def test_after_goes_on_in_the_same_gas_day(solved, tmp_path):
    case = under({"max_ksm3": 90})
    save_result(solved(case), tmp_path / "first")
    third = solved(case, after=solved(case, after=load_result(tmp_path / "first")))
    assert third.total_cost == pytest.approx(50 * 25 + 150 * 60)
    assert third.case.gas_contracts.loc["K", ["initial_ksm3", "initial_h"]].tolist() == pytest.approx([80, 4])


def test_after_forgets_a_gas_day_that_is_over(solved):
    first = solved(under({"max_ksm3": 30, "initial_ksm3": 5}, gas={"day_start_hour": 2}))
    assert solved(under({"max_ksm3": 30}), after=first).total_cost == pytest.approx(6750)


@pytest.mark.parametrize("clock", [{}, {"start": "2026-10-25 00:00", "timezone": "Europe/Madrid"}])
def test_a_roll_keeps_every_term_across_its_windows(solved, clock):
    terms = {"max_ksm3": 50, "band": 0.25, "take_or_pay_ksm3": 48, "untaken_per_ksm3": 10}
    case = under(terms, [40, 100, 100, 100, 100, 100, 60, 100], gas={"day_start_hour": 5}, **clock)
    rolled = roll(case, window=8, keep=2, engine="embedded")
    assert verify(rolled).faults == ()
    assert rolled.secure
    assert rolled.total_cost == pytest.approx(solved(case).total_cost)


@pytest.mark.parametrize(
    ("table", "change", "check"),
    [
        ("contract_use", {"take_ksm3_h": 1.0}, "contract take"),
        ("contract_use", {"used_ksm3": 1.0}, "contract use"),
        ("contract_use", {"worth_per_ksm3": 1.0}, "contract worth"),
        ("fuel_cuts", {"cut_ksm3_h": 21.0}, "fuel cuts"),
        ("fuel_cuts", {"cut_ksm3_h": 10.0}, "shed beside fuel cuts"),
        ("fuel_cuts", {"unit": "firm"}, "gas_contingency"),
    ],
)
def test_the_verifier_finds_a_wrong_table(solved, table, change, check):
    result = solved(two_buyers())
    assert check in [
        one.name for one in verify(replace(result, **{table: result.table(table).assign(**change)})).faults
    ]


@pytest.mark.parametrize(
    ("terms", "check"),
    [
        ({"max_ksm3": 20}, "contract day cap"),
        ({"max_ksm3_h": 15}, "contract hour cap"),
        ({"band": 0.1}, "secure flag"),
        ({"take_or_pay_ksm3": 500, "untaken_per_ksm3": 1}, "gas_base"),
    ],
)
def test_the_verifier_holds_a_schedule_to_each_term(solved, terms, check):
    free = solved(under({}, [40, 100]))
    assert check in [one.name for one in verify(replace(free, case=under(terms, [40, 100]))).faults]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"terms": {"take_or_pay_ksm3": 5}}, "untaken_per_ksm3: is blank"),
        ({"terms": {"take_or_pay_ksm3": 5, "untaken_per_ksm3": 1, "max_ksm3": 4}}, "is above max_ksm3"),
        ({"terms": {}, "plant": {"gas_contract": "k2"}}, "is not in gas_contracts"),
        ({"terms": {}, "plant": {"gas_node": "", "gas_ksm3_per_mwh": 0}}, "takes no gas from the network"),
        ({"terms": {}, "gas": {"day_start_hour": 6.5}}, "not a whole hour from 0 to 23"),
    ],
)
def test_terms_without_a_meaning_are_refused(parts, words):
    with pytest.raises(InputError, match=words):
        under(**parts)


def test_a_contract_in_another_currency(solved):
    case = counted_in(under({"max_ksm3": 30, "take_or_pay_ksm3": 30, "untaken_per_ksm3": 7}), 1e-6)
    result = solved(case)
    assert result.total_cost == pytest.approx(6750e6)
    assert column(result.contract_use, "worth_per_ksm3") == pytest.approx(
        [175e6] * 2, rel=1e-4
    )  # the tie-break shows in a dual


def test_the_report_draws_the_use_and_the_worth(solved):
    result = solved(under({"max_ksm3": 30}))
    assert result.plot("contracts").data[0].y[-1] == 30
    assert result.plot("contract-worth").data[0].y == (175, 175)


@pytest.mark.parametrize("gas", [{}, {"day_start_hour": 3}])
def test_respond_goes_on_with_what_is_left_of_the_gas_day(solved, gas):
    """The first hour needs the gas plant in full."""
    case = under({"max_ksm3": 30}, [200, 100, 100], start="2026-01-15 03:00", gas=gas)
    plan = respond(solved(case), outage="C", at=1, engine="embedded")
    assert verify(plan).faults == ()
    assert plan.contract_use["take_ksm3_h"].sum() == pytest.approx(10)


@METHODS
def test_each_scenario_has_the_whole_contract(solved, method):
    scenarios = {"scenario": ["mild", "cold"], "probability": [0.5, 0.5], "power_demand": [0.5, 1]}
    result = solved(under({"max_ksm3": 30}, scenarios=scenarios), method=method)
    assert result.total_cost == pytest.approx((100 * 25 + 6750) / 2, rel=1e-3)
