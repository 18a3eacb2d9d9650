import pytest
from click.testing import CliRunner

from tests.bidders import DAY_AHEAD, DEMAND, NOW, bidders, store
from vpp_desk.cli import cli
from vpp_desk.core.columns import Kind
from vpp_desk.core.grids import grid_of
from vpp_desk.markets import all_markets
from vpp_desk.reports.workbook import write_grids
from vpp_desk.services.bids import drafting
from vpp_desk.services.calculator import calculating

pytestmark = pytest.mark.usefixtures("english")


@pytest.fixture
def clear(portfolio, tmp_path):
    def run(lines, *options):
        (path := tmp_path / "rivals.csv").write_text("bidder,ours,bid_kw,price\n" + lines, encoding="utf-8")
        return CliRunner().invoke(cli, ["clear", str(portfolio.path), str(path), "--market", "sichuan", *options])

    return run


def test_it_prints_the_price_and_the_order_of_merit(clear):
    bids = "us,yes,500,2\n甲,,1000,1\n"
    result = clear(bids, "--demand", "1000")
    assert result.exit_code == 0 and "Clearing price: 2 yuan/kWh\nWe win: 500 kW" in result.stdout
    result = clear(bids, "--demand", "1000", "--auction", "reserve", "--format", "csv")
    assert result.stdout.splitlines()[1:] == ["Every hour,1,甲,No,1,1000,1000,1000", "Every hour,2,us,Yes,2,500,0,1500"]


def test_our_saved_bid_joins_the_rivals(clear, portfolio):
    drafting.save_draft(portfolio, drafting.start(store(portfolio, bidders()), DAY_AHEAD, DEMAND), NOW)
    result = clear("甲,,5000,1.5\n", "--demand", "1000", "--ours", "2026-10-15")
    assert "Clearing price: 1.5 yuan/kWh\nWe win: 630 ~ 690 kW" in result.stdout


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        ("甲,,10,1\n", [], "demand_kw"),
        ("甲,,10,3.5\n", ["--demand", "10"], "rivals.csv 甲 price: 3.5 is above"),
        ("甲,,ten,1\n", ["--demand", "10"], "rivals.csv"),
        ("甲,,10,1\n", ["--demand", "10", "--auction", "spot"], "day_ahead, reserve"),
        ("甲,,10,1\n", ["--demand", "10", "--set", "size=1"], "demand_kw, day"),
        ("甲,,10,1\n", ["--demand", "10", "--ours", "2026-10-15"], "No bid for 2026-10-15"),
    ],
)
def test_what_cannot_be_meant_is_refused(clear, lines, options, cause):
    result = clear(lines, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize("market", all_markets(), ids=lambda market: market.id)
def test_every_markets_example_clears_as_it_does_in_the_window(market, portfolio, tmp_path):
    calculator = next(each for each in market.calculators if each.clears)
    case = calculating.example(calculator)
    arguments = ["clear", str(portfolio.path), "--market", market.id]
    for listing in calculator.listings:
        write_grids(path := tmp_path / f"{listing.id}.xlsx", [grid_of("", listing.columns, listing.example)])
        if listing.example:
            arguments += [str(path)] if listing is calculator.listings[0] else ["--list", f"{listing.id}={path}"]
    demand = next(each for each in calculator.inputs if each.required and each.kind is Kind.NUMBER)
    for column in (each for each in calculator.inputs if case.inputs[each.id] is not None):
        text = column.text(case.inputs[column.id])
        arguments += ["--demand", text] if column is demand else ["--set", f"{column.id}={text}"]
    result = CliRunner().invoke(cli, arguments)
    figures = calculator.run(portfolio.source(), case.inputs, case.listings).figures
    assert result.stdout.startswith("".join(f"{name}: {value}\n" for name, value in figures)), result.stderr
