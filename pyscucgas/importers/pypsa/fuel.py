"""The buses of a PyPSA network at which fuel has one price, however much the plants burn."""

import pandas as pd

from pyscucgas.importers.pypsa.attributes import has_only
from pyscucgas.importers.pypsa.components import Components, varies
from pyscucgas.importers.pypsa.links import ports
from pyscucgas.importers.pypsa.plants import limits
from pyscucgas.importers.pypsa.units import COMMITMENT


def fuel_prices(parts: dict[str, Components]) -> pd.DataFrame:
    """A column for each bus that links draw from, and whose cheapest source can meet all that they may draw."""
    links, loads, generators, stores = (_working(parts[kind]) for kind in ("Link", "Load", "Generator", "Store"))
    low, high = limits(links, links.capacity("p_nom"))
    demand = -loads.peek("p_set") * loads.static["sign"]
    fed = {*links.static["bus0"][low.min() < 0], *loads.static["bus"][demand.min() < 0]}
    fed.update(*(at.dropna() for at in ports(links).values()))
    for kind in ("Line", "Transformer", "StorageUnit"):
        fed.update(_working(parts[kind]).static.filter(["bus", "bus0", "bus1"]).to_numpy().ravel())
    prices = {}
    for bus in links.static["bus0"].drop_duplicates():
        if bus not in fed:
            most = high.loc[:, links.static["bus0"] == bus].sum(axis=1)
            most += demand.loc[:, loads.static["bus"] == bus].sum(axis=1)
            sources, stocks = (kind.only(kind.static["bus"] == bus) for kind in (generators, stores))
            prices[bus] = _supply_price(sources, stocks, most) if len(sources.ids) else _stock_price(stocks, most)
    return pd.DataFrame({bus: price for bus, price in prices.items() if price is not None})


def _working(components: Components) -> Components:
    return components.only(components.active)


def _supply_price(sources: Components, stocks: Components, most: "pd.Series[float]") -> "pd.Series[float] | None":
    cost = sources.peek("marginal_cost")
    price = cost.min(axis=1)
    at_that_price = limits(sources, sources.capacity("p_nom"))[1].where(cost.eq(price, axis=0)).sum(axis=1)
    plain = has_only(
        sources, "bus", "p_nom", "p_nom_extendable", "p_max_pu", "marginal_cost", "p_init", *COMMITMENT
    ).all()
    # A store that ends as full as it starts gains nothing from a steady price.
    idle = has_only(stocks, "bus", "e_nom", "e_nom_extendable", "e_initial", "e_cyclic") & stocks.static["e_cyclic"]
    unaided = stocks.ids.empty or (idle.all() and price.nunique() == 1)
    return price if plain and unaided and (at_that_price >= most).all() else None


def _stock_price(stocks: Components, most: "pd.Series[float]") -> "pd.Series[float] | None":
    cost, held = stocks.peek("marginal_cost"), stocks.static["e_initial"]
    plain = has_only(stocks, "bus", "e_nom", "e_nom_extendable", "e_initial", "marginal_cost") & ~varies(cost)
    ample = (held >= most @ stocks.snapshots.durations_h) & (held <= stocks.capacity("e_nom"))
    return cost.iloc[:, 0] if len(stocks.ids) == 1 and (plain & ample).all() else None
