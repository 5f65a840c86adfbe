"""The way in which a case is written down does not change its cost."""

import numpy as np
import pytest

from pyscucgas.case import build_case
from pyscucgas.case.schema import HOURLY_TABLES, TABLES
from tests.oracle.random_cases import random_inputs

AWKWARD = ("1", "01", "1.0", "NA", "nan", "Liège", "O'Neil 2", 'say "x"', "a,b;c", "=1+1", "[red]", "#", "*", "北京")
ENDS = {"lines": ("from_bus", "to_bus"), "pipes": ("from_node", "to_node")}


def renamed(tables, random):
    """Each table draws on the same names, so a bus, a pipe and a well may share one."""
    names = {
        name: dict(zip(table.iloc[:, 0], map(str, random.permutation(AWKWARD)), strict=False))
        for name, table in tables.items()
        if name in TABLES
    }

    def rename(name, table):
        if name in HOURLY_TABLES:
            return table.rename(columns=names[HOURLY_TABLES[name].owner])
        ids = [column for column in TABLES[name].columns if column.kind == "id" and column.name in table]
        return table.assign(**{c.name: table[c.name].map(names[c.refers_to or name]) for c in ids})

    return {name: rename(name, table) for name, table in tables.items()}


def reordered(tables, random):
    return {
        name: table.iloc[random.permutation(len(table)), random.permutation(table.shape[1])]
        for name, table in tables.items()
    }


def reversed_links(tables, _):
    return tables | {name: tables[name].rename(columns={a: b, b: a}) for name, (a, b) in ENDS.items()}


@pytest.mark.parametrize("rewrite", [renamed, reordered, reversed_links])
@pytest.mark.parametrize("seed", range(3))
def test_same_cost(solved, random_result, seed, rewrite):
    settings, tables = random_inputs(seed)
    result = solved(build_case(settings, rewrite(tables, np.random.default_rng(seed))))
    assert result.total_cost == pytest.approx(random_result(seed).total_cost, rel=2e-4)  # each has a gap of 1e-4
