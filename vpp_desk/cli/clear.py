from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import click

from vpp_desk.cli.common import Cell, file_argument, format_option, market_option, print_csv
from vpp_desk.core.cells import BadCell, parse
from vpp_desk.core.columns import DAY, Kind, Row
from vpp_desk.core.findings import Finding, Refused
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.markets import market
from vpp_desk.markets.interface.calculators import Answer, Calculator
from vpp_desk.reports.workbook.values import text_width
from vpp_desk.services.calculator import calculating
from vpp_desk.services.importing.files import read_rows
from vpp_desk.store.portfolio import Portfolio


@click.command("clear")
@file_argument
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path))
@market_option
@click.option("--auction", help="Which of the market's simulators, such as day_ahead or reserve. Its first by default.")
@click.option("--demand", help="The demand, in the market's unit.")
@click.option("--ours", type=Cell(DAY), help="Add our saved bid for this day, or for its month.")
@click.option("--set", "settings", multiple=True, metavar="INPUT=VALUE", help="Any other input of the simulator.")
@click.option("--list", "lists", multiple=True, metavar="LIST=PATH", help="A file for another of its lists.")
@format_option
def command(
    file: Path,
    paths: Sequence[Path],
    market_id: str,
    auction: str | None,
    demand: str | None,
    ours: date | None,
    settings: Sequence[str],
    lists: Sequence[str],
    output: str,
) -> None:
    """Clear the bids in PATHS by a market's rules, as they stand in FILE. Nothing is written.

    The files have the columns of the simulator's list of bids; run it with no file to have them
    named. With --format csv it prints the order of merit.
    """
    calculator = _simulator(market_id, auction)
    listing = calculator.listings[0]
    with Portfolio.open(file) as portfolio:
        inputs: Row = {}
        own: Sequence[Row] = ()
        if ours:
            inputs, own = calculating.saved_bid(portfolio, market(market_id), calculator, ours)
        inputs = _inputs(calculator, inputs, demand, settings)
        listed = [(path.name, row) for path in paths for row in read_rows(path, listing.columns)]
        if not listed and not own:
            names = ", ".join(column.id for column in listing.columns)
            raise Refused(msg("Give a file of bids with the columns {names}, or --ours", names=names))
        listings = {listing.id: [*(row for _, row in listed), *own], **_other_lists(calculator, lists)}
        try:
            answer = calculator.run(portfolio.source(), inputs, listings)
        except Refused as refusal:
            raise Refused(*(_in_file(each, listing.id, listed) for each in refusal.findings)) from refusal
    _print(answer, output)


def _simulator(market_id: str, name: str | None) -> Calculator:
    offered = {
        each.id.partition(".")[2].removesuffix("_clearing"): each
        for each in market(market_id).calculators
        if each.clears
    }
    if not offered:
        raise Refused(msg("This market has no clearing simulator"))
    if name and name not in offered:
        raise Refused(msg("There is no auction “{name}”. Choose from: {names}", name=name, names=", ".join(offered)))
    return offered[name or next(iter(offered))]


def _inputs(calculator: Calculator, known: Row, demand: str | None, settings: Sequence[str]) -> Row:
    columns = {column.id: column for column in calculator.inputs}
    texts = dict(setting.partition("=")[::2] for setting in settings)
    if demand is not None:
        texts[next(id for id, column in columns.items() if column.required and column.kind is Kind.NUMBER)] = demand
    if unknown := texts.keys() - columns.keys():
        raise Refused(
            msg("There is no input “{name}”. Choose from: {names}", name=min(unknown), names=", ".join(columns))
        )
    inputs = calculating.blank_inputs(calculator) | known
    for id, column in columns.items():
        try:
            if id in texts or (column.required and inputs[id] is None):
                inputs[id] = parse(column, texts.get(id, ""))
        except BadCell as bad:
            raise Refused(f"--set {id}=… ({column.label}): {bad.cause}") from None
    return inputs


def _other_lists(calculator: Calculator, lists: Sequence[str]) -> dict[str, list[Row]]:
    others = {each.id: each for each in calculator.listings[1:]}
    rows: dict[str, list[Row]] = {id: [] for id in others}
    for id, _, path in (each.partition("=") for each in lists):
        if id not in others:
            raise Refused(msg("There is no input “{name}”. Choose from: {names}", name=id, names=", ".join(others)))
        rows[id] += read_rows(Path(path), others[id].columns)
    return rows


def _in_file(finding: Finding, listing_id: str, listed: Sequence[tuple[str, Row]]) -> Finding:
    """The simulator counts the bids of all the files together, so the bid is named and not numbered."""
    if finding.sheet != listing_id or not finding.row or finding.row > len(listed):
        return replace(finding, sheet="", row=None) if finding.sheet == listing_id else finding
    name, row = listed[finding.row - 1]
    return replace(finding, file=name, sheet=str(next(iter(row.values()))), row=None)


def _print(answer: Answer, output: str) -> None:
    if output == "csv":
        grid = answer.grids[0]
        print_csv(
            [str(field.label) for field in grid.fields], (list(map(_plain, grid.fields, row)) for row in grid.rows)
        )
        return
    for name, value in answer.figures:
        print(f"{name}: {value}")
    for grid in answer.grids:
        _print_table(grid)


def _plain(field: Field, value: object) -> str:
    if field.places is None or isinstance(value, str) or value is None:
        return field.show(value)
    return plain(value, field.places)  # type: ignore[arg-type]


def _print_table(grid: Grid) -> None:
    lines = [
        [str(field.label) for field in grid.fields],
        *(list(map(Field.show, grid.fields, row)) for row in grid.rows),
    ]
    widths = [max(map(text_width, texts)) for texts in zip(*lines, strict=True)]
    print(f"\n{grid.title}")
    for line in lines:
        print("  ".join(map(_padded, grid.fields, line, widths)).rstrip())


def _padded(field: Field, text: str, width: int) -> str:
    """Text is aligned left, and numbers right."""
    gap = " " * (width - text_width(text))
    return text + gap if field.places is None else gap + text
