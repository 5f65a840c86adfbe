from pyscucgas.results.words.headlines import cost_breakdown, key_figures
from tests.simulator.schedules import CHAIN_FLOWS, chain, scheduled
from tests.verifier.everything import everything


def test_line_pack_is_given_at_the_start_at_its_lowest_and_at_the_end():
    result = scheduled(chain(3), CHAIN_FLOWS)
    result.pipe_flows["linepack_ksm3"] = [590, 570, 580, 600, 600, 600]
    result.pipe_flows.loc[0, "inflow_ksm3_h"] = 90
    assert {entry.label: entry.text for entry in key_figures(result).entries.values()} == {
        "Peak demand": "0 MW",
        "Power produced": "900 MWh",
        "gas-fired": "900 MWh",
        "Gas produced": "300 kSm³",
        "Line pack, start": "1,200 kSm³",
        "Line pack, lowest": "1,170 kSm³",
        "Line pack, end": "1,180 kSm³",
    }


def test_the_cost_of_outages_says_what_it_pays_for():
    parts = [(entry.label, entry.text) for entry in cost_breakdown(everything()).entries.values() if entry.is_part]
    assert parts == [("overloads", "$10,000"), ("well redispatch", "$3,600"), ("shed and vent", "$240,000")]
