import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist

from pyscucgas import load_case
from pyscucgas.results.charts.map.positions import positions


def place(ids, links, **coordinates):
    nodes = pd.DataFrame({"x": np.nan, "y": np.nan, **coordinates}, pd.Index(list(ids)), dtype=float)
    ends = np.array([nodes.index.get_indexer(list(link)) for link in links], int).reshape(-1, 2)
    return pd.DataFrame(positions(nodes, ends, np.zeros(len(nodes))), nodes.index)


def test_the_layout_ignores_the_order_of_rows_and_the_direction_of_links():
    one, other = place("abcde", ["ab", "bc", "ca", "cd", "de"]), place("dbeac", ["ed", "ac", "dc", "ba", "cb"])
    assert other.loc[one.index].to_numpy() == pytest.approx(one.to_numpy())


@pytest.mark.parametrize(
    "links", [[], ["ab", "cd"], ["ab", "ac", "ad", "ae", "af"], ["ab", "ab", "bc", "cd", "de", "ef", "fa"]]
)
def test_nodes_stand_apart(links):
    assert pdist(place("abcdef", links)).min() > 0.5


def test_a_node_without_coordinates_goes_beside_its_neighbour():
    points = place("abcd", ["ab", "bc", "cd"], x=[0, 15, 30, None], y=[0, 0, 0, None])
    assert points.loc[["a", "b", "c"], 0].tolist() == [0, 15, 30]
    assert np.hypot(*(points.loc["d"] - points.loc["c"])) == pytest.approx(0.75)


def test_zeros_far_from_the_other_coordinates_mean_unknown():
    links = ["ab", "bc", "cd", "de"]
    assert place("abcde", links, x=[7, 8, 9, 8, 0], y=[50, 51, 50, 49, 0]).loc["e", 1] == pytest.approx(49, abs=0.1)
    assert place("abcde", links, x=[1, 2, 3, 2, 0], y=[0, 1, 0, 2, 0]).loc["e"].tolist() == [0, 0]


def test_no_line_of_case2_runs_through_a_bus():
    case = load_case("case2")
    links = case.lines[["from_bus", "to_bus"]].to_numpy().tolist()
    points = place(case.buses.index, links)
    for ends in links:
        course = np.linspace(*points.loc[ends].to_numpy(), 50)
        assert cdist(course, points.drop(ends)).min() > 0.2
