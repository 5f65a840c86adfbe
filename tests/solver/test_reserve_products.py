"""Reserve products, on cases that are worked out on paper."""

from dataclasses import replace

import pytest

from pyscucgas import InputError, load_case, load_result, roll, save_case, save_result, verify
from pyscucgas.results.words.verdict import verdict
from tests.builders import make_case
from tests.solver.systems import column, gas_case, well
from tests.verifier.by_hand import faults

RUNNING = {"bus": "N", "initial_h": 5, "initial_mw_known": False}
A = {"unit": "A", "max_mw": 150, "cost_per_mwh": 10, "ramp_up_mw": 60, **RUNNING}
B = {"unit": "B", "min_mw": 20, "max_mw": 100, "cost_per_mwh": 30, "ramp_up_mw": 600, **RUNNING}
QUICK = B | {"quick_start": True}
FAST = {"product": "fast", "minutes": 10}
OFFLINE = FAST | {"offline": True}
SLOW = {"product": "slow", "minutes": 30}
DOWN = FAST | {"direction": "down"}
BATTERY = {"battery": "E", "bus": "N", "max_mwh": 40, "initial_mwh": 30, "min_final_mwh": 30}


def system(products, required, units=(A, B), hours=1, **parts):
    parts = {"power_demand": {"N": 100}} | parts
    return make_case(hours, units=list(units), reserve_products=products, reserve=required, **parts)


def offer(element, product="fast", **columns):
    return {"product": product, "battery" if element == "E" else "unit": element, **columns}


def standing(**columns):
    return system([OFFLINE], {"fast": 30}, (A, QUICK | columns))


def with_battery(product=FAST, mw=30, **columns):
    return system([product], {"fast": mw}, [A | {"ramp_down_mw": 60}], batteries=[BATTERY | columns])


ANSWERS = {
    "A gives only 10 MW in time": (lambda: system([FAST], {"fast": 30}), 1400),
    "which is enough for 10": (lambda: system([FAST], {"fast": 10}), 1000),
    "in half an hour it gives 30": (lambda: system([SLOW], {"slow": 30}), 1000),
    "products share its ramp": (lambda: system([FAST, SLOW], {"fast": 10, "slow": 30}), 1400),
    "unless one counts towards the other": (
        lambda: system([FAST | {"counts_towards": "slow"}, SLOW], {"fast": 10, "slow": 30}),
        1000,
    ),
    "reserve_mw comes on top": (lambda: system([FAST], {"fast": 10, "reserve_mw": 45}), 1400),
    "and fits in what is left": (lambda: system([FAST], {"fast": 10, "reserve_mw": 40}), 1000),
    "a cheap shortfall": (lambda: system([FAST | {"shortfall_per_mwh": 7}], {"fast": 30}), 1000 + 20 * 7),
    "a unit that is off": (standing, 1000),
    "must be quick": (lambda: standing(quick_start=False), 1400),
    "and the product must take it": (lambda: system([FAST], {"fast": 30}, (A, QUICK)), 1400),
    "and it must be free to start": (lambda: standing(min_down_h=2), 1400),
    "as it is after a rest": (lambda: standing(min_down_h=2, initial_h=-1, initial_mw_known=True), 1000),
    "it gives no more than its cap": (lambda: standing(max_reserve_mw=15), 1000 + 5 * 1000),
    "an offer's price": (
        lambda: system([SLOW], {"slow": 30}, reserve_offers=[offer("A", "slow", cost_per_mwh=4)]),
        1000 + 30 * 4,
    ),
    "a zone": (lambda: system([SLOW], {"slow": 30}, reserve_offers=[offer("B", "slow")]), 1400),
    "whose only unit is out of service": (
        lambda: system([SLOW], {"slow": 3}, (A, B | {"in_service": False}), reserve_offers=[offer("B", "slow")]),
        1000 + 3 * 1000,
    ),
    "a product out of service": (lambda: system([FAST | {"in_service": False}], {"fast": 30}), 1000),
    "downward, above the minimum": (lambda: system([DOWN], {"fast": 30}, (A | {"ramp_down_mw": 60}, B)), 1800),
    "a battery": (with_battery, 1000),
    "as far as its charge goes": (lambda: with_battery(mw=50, max_charge_mw=0, discharge_efficiency=0.5), 26_000),
    "and for as long as the product lasts": (lambda: with_battery(FAST | {"duration_h": 2}, max_charge_mw=0), 6000),
    "it charges, to be able to stop": (lambda: with_battery(max_discharge_mw=15), 1050),
    "downward, as far as it has room": (lambda: with_battery(DOWN), 1000 + 10 * 1000),
}


@pytest.mark.parametrize(("case", "cost"), ANSWERS.values(), ids=ANSWERS)
def test_the_cost(solved, case, cost):
    assert solved(case()).total_cost == pytest.approx(cost)


def priced(**parts):
    offers = [offer("A", cost_per_mwh=5), offer("A", "slow", cost_per_mwh=2)]
    return system([FAST | {"counts_towards": "slow"}, SLOW], {"fast": 4, "slow": 20}, reserve_offers=offers, **parts)


@pytest.mark.parametrize("minutes", [60, 15])
def test_a_price_includes_that_of_the_product_which_it_counts_towards(solved, minutes):
    result = solved(priced(step_minutes=minutes))
    last = result.reserve_balance.tail(2).drop(columns="hour").to_numpy().tolist()
    assert last == [["fast", 4, 4, 0, pytest.approx(5)], ["slow", 20, 20, 0, pytest.approx(2)]]
    assert column(result.reserve_awards, "reserve_mw", hour=1) == pytest.approx([4, 16])
    assert result.total_cost == pytest.approx(1000 + 4 * 5 + 16 * 2)


@pytest.mark.parametrize("method", ["benders", "consensus"])
def test_a_gas_unit_is_committed_for_a_product(solved, method):
    gas = B | {"cost_per_mwh": 5, "gas_node": "G", "gas_ksm3_per_mwh": 0.2}
    parts = {"units": [A, gas], "wells": [well("W", "G")], "power_demand": {"N": 100}, "reserve": {"fast": 30}}
    offers = [offer("A"), offer("B", cost_per_mwh=3)]
    case = gas_case({"G": (30, 70)}, {"G": 0}, reserve_products=[FAST], reserve_offers=offers, **parts)
    result = solved(case, method=method)
    assert result.total_cost == pytest.approx(800 + 20 * 25 + 20 * 3, rel=1e-4)
    assert column(result.reserve_balance, "price_per_mwh") == pytest.approx([3])


def test_the_verdict_names_a_shortfall_and_secure_buys_it(solved):
    case = system([FAST | {"shortfall_per_mwh": 7}], {"fast": 30})
    result = solved(case)
    assert not result.secure
    assert "the reserve product fast is short by 20" in str(verdict(result))
    assert solved(case, secure=True).total_cost == pytest.approx(1400)
    hopeless = solved(system([FAST | {"shortfall_per_mwh": 7}], {"fast": 95}), secure=True)
    assert hopeless.reserve_balance[["shortfall_mw", "price_per_mwh"]].to_numpy().tolist() == [pytest.approx([5, 7])]


def test_a_case_and_its_results_are_saved_charted_and_rolled(solved, tmp_path):
    save_case(priced(hours=2), tmp_path / "case.xlsx")
    save_result(solved(load_case(tmp_path / "case.xlsx")), tmp_path / "results")
    result = load_result(tmp_path / "results")
    assert verify(result).ok
    assert [trace.name for trace in result.plot("product-prices").data] == ["fast", "slow"]
    assert [list(trace.y) for trace in result.plot("product-2").data] == [[20, 20], [20, 20]]
    rolled = roll(result.case, window=1, keep=1, engine="embedded")
    assert (rolled.total_cost, verify(rolled).faults) == (pytest.approx(2 * 1052), ())


TAMPERED = {
    "reserve in time": (lambda: system([FAST], {"fast": 10}), "units", {"ramp_up_mw": 59}),
    "offline reserve": (standing, "units", {"quick_start": False}),
    "unit awards within the offers": (priced, "reserve_offers", {"max_mw": 15}),
    "battery power for reserve": (with_battery, "batteries", {"max_discharge_mw": 19}),
    "battery charge for reserve": (with_battery, "batteries", {"min_mwh": 11}),
    "product price range": (priced, "reserve_products", {"shortfall_per_mwh": 2.5}),
    "power_base": (priced, "reserve_offers", {"cost_per_mwh": 1}),
    "reserve balance": (priced, "reserve_products", {"counts_towards": ""}),
    "room for reserve products": (lambda: system([DOWN], {"fast": 30}, [A]), "units", {"min_mw": 71}),
}


@pytest.mark.parametrize("check", TAMPERED)
def test_the_verifier_holds_the_awards_to_the_case(solved, check):
    case, table, columns = TAMPERED[check]
    result = solved(case())
    stricter = replace(result.case, **{table: result.case.table(table).assign(**columns)})
    assert check in faults(replace(result, case=stricter))


@pytest.mark.parametrize("columns", [{"kind": "pump"}, {"element": "Z"}, {"product": "fast"}, {"reserve_mw": None}])
def test_the_verifier_refuses_awards_that_it_cannot_place(solved, columns):
    result = solved(priced())
    wrong = replace(result, reserve_awards=result.reserve_awards.assign(**columns))
    assert list(faults(wrong)) == ["rows of reserve_awards"]


@pytest.mark.parametrize(
    ("products", "parts", "words"),
    [
        ([FAST | {"counts_towards": "slw"}, SLOW], {}, 'row 2, counts_towards.*Did you mean "slow"'),
        ([FAST | {"counts_towards": "slow"}, SLOW | {"counts_towards": "fast"}], {}, "towards itself"),
        ([DOWN | {"counts_towards": "slow"}, SLOW], {}, "different directions"),
        ([DOWN | {"offline": True}], {}, "Set offline to no"),
        ([FAST, {"product": "reserve_mw"}], {}, "row 3, product.*another id"),
        ([FAST], {"required": {"fast": -1}}, "reserve.csv, row 2, fast"),
        ([FAST], {"reserve_offers": [{"product": "fast", "max_mw": 1}]}, "either a unit or a battery"),
        ([FAST], {"reserve_offers": [offer("A"), offer("A")]}, "row 3.*in row 2 too"),
        ([FAST], {"reserve_offers": [offer("A", "slow")]}, '"slow" is not in reserve_products.csv'),
    ],
)
def test_bad_input_is_refused(products, parts, words):
    with pytest.raises(InputError, match=words):
        system(products, **{"required": {"fast": 1}} | parts)


def test_a_product_that_nothing_requires_gets_a_warning():
    assert any('nothing requires "slow"' in warning for warning in system([FAST, SLOW], {"fast": 1}).warnings)
