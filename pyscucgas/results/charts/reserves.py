"""Who holds each reserve product, and what it costs."""

from collections.abc import Iterator

import pandas as pd

from pyscucgas.case.reserves import cascade
from pyscucgas.results.charts import kit
from pyscucgas.results.charts.arrays import by_hour
from pyscucgas.results.charts.kit import Chart
from pyscucgas.results.types import Result

_MOST_PRODUCTS = 12


def product_charts(result: Result) -> Iterator[Chart]:
    """Those that fall short come first."""
    short = by_hour(result, "reserve_balance", "shortfall_mw")
    shown = short.sum().round(3).sort_values(ascending=False, kind="stable").index[:_MOST_PRODUCTS]
    for product in shown:
        yield _holders(result, product, short[product])


def product_price_chart(result: Result) -> Chart:
    prices = by_hour(result, "reserve_balance", "price_per_mwh")
    dearest = zip(prices.max().sort_values(ascending=False, kind="stable").index, kit.DISTINCT, strict=False)
    data = [kit.line(kit.label(product), prices[product], "$/MWh", colour) for product, colour in dearest]
    caption = "What one more MW of each product would save, in all the requirements that it counts towards."
    caption += f" These are the {len(data)} dearest." * (len(data) < prices.shape[1])
    layout = kit.over_hours(prices.index, "Price ($/MWh)", rangemode="tozero") | {"showlegend": True}
    return Chart("product-prices", "Prices of reserve products", caption, data, layout)


def _holders(result: Result, product: str, short: "pd.Series[float]") -> Chart:
    case, awards, counts = result.case, result.reserve_awards, cascade(result.case)[product]
    rows = awards[awards["product"].isin(counts.index[counts > 0])]
    is_on = result.dispatch.set_index(["hour", "unit"])["on"].reindex(
        pd.MultiIndex.from_frame(rows[["hour", "element"]])
    )
    is_unit, is_running = (rows["kind"] == "unit").to_numpy(), is_on.to_numpy(float) > 0.5

    def layer(name: str, held: pd.DataFrame, colour: str) -> list[kit.Spec]:
        total = held.groupby("hour")["reserve_mw"].sum().astype(float).reindex(short.index, fill_value=0.0)
        return kit.bars(name, total, "MW", colour)

    burns_gas = rows["element"].isin(case.units.index[case.units["gas_node"] != ""]).to_numpy()
    data = [
        *layer("Gas-fired units", rows[is_unit & is_running & burns_gas], kit.ORANGE),
        *layer("Other units", rows[is_unit & is_running & ~burns_gas], kit.BLUES[1]),
        *layer("Units that are off", rows[is_unit & ~is_running], kit.GREY),
        *layer("Batteries", rows[~is_unit], kit.PURPLE),
        *kit.bars("Shortfall", short, "MW", kit.ALARM),
        kit.line("Required", by_hour(result, "reserve_balance", "required_mw")[product], "MW", kit.INK),
    ]
    minutes, direction = case.reserve_products.loc[product, ["minutes", "direction"]]
    caption = f"{str(direction).capitalize()}ward reserve within {minutes:g} minutes"
    caption += ", with the products that count towards it." if counts.sum() > 1 else "."
    key = f"product-{case.reserve_products.index.tolist().index(product) + 1}"
    return Chart(key, f"Reserve product {product}", caption, data, kit.over_hours(short.index, "Reserve (MW)"))
