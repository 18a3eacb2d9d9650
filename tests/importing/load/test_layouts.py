from datetime import date, datetime, time, timedelta
from decimal import Decimal
from random import Random

import pytest

from tests.importing.samples import (
    ACCOUNT,
    DAY,
    ENDS,
    POINTS,
    STARTS,
    kw_of,
    long_rows,
    wide_rows,
    write_csv,
    write_xlsx,
)

NEXT_DAY = DAY + timedelta(1)
MIDNIGHT = datetime.combine(DAY, time())
MOMENTS = [MIDNIGHT + timedelta(minutes=15 * slot) for slot in range(97)]
RANGES = [f"{start}-{end}" for start, end in zip(STARTS, ENDS, strict=True)]
LABELS = {
    "ends": ENDS,
    "starts": STARTS,
    "unpadded": [label.removeprefix("0") for label in STARTS],
    "seconds": [f"{label}:00" for label in ENDS],
    "ranges": RANGES,
    "tildes": [label.replace("-", "～").replace(":", "：") for label in RANGES],
    "closing midnight": [*ENDS[:-1], "00:00"],
    "next day": [*ENDS[:-1], "次日00:00"],
    "P": [f"P{n}" for n in range(1, 97)],
    "bare numbers": list(range(1, 97)),
    "from zero": list(range(96)),
    "periods": [f"时段{n}" for n in range(1, 97)],
    "ordinals": [f"第{n}点" for n in range(1, 97)],
    "T starts": [f"T{label.replace(':', '')}" for label in STARTS],
    "V ends": [f"V{label.replace(':', '')}" for label in ENDS],
    "compact": [label.replace(":", "") for label in ENDS],
    "twelve hours": [f"{moment:%I:%M:%S %p}" for moment in MOMENTS[:-1]],
    "Chinese": [f"{moment.hour}时{moment.minute:02d}分" for moment in MOMENTS[:-1]],
}


@pytest.mark.parametrize("name", LABELS)
def test_labels_across_and_down(take, portfolio, name):
    take(wide_rows(labels=LABELS[name]))
    assert kw_of(portfolio) == POINTS
    take(long_rows(POINTS[::-1], LABELS[name]))
    assert kw_of(portfolio) == POINTS[::-1]
    assert portfolio.source().load_span() == (DAY, DAY)


def down(header, *columns):
    return [*header, *map(list, zip(*columns, strict=True))]


OWN = [ACCOUNT] * 96
DAYS = [DAY] * 96
OTHER = [7] * 96
SHAPES = {
    "titles, totals and signatures": [
        ["负荷曲线"],
        ["制表日期：2026-08-01", "", "单位：kW"],
        [],
        *wide_rows(),
        [],
        ["合计", "", *POINTS],
        ["制表人：", "", "审核："],
        ["2026年8月1日"],
    ],
    "a header repeated": [*wide_rows(OTHER, "1"), *wide_rows()],
    "a subtotal for the account": [*wide_rows(), [ACCOUNT, "小计", *OTHER]],
    "extra columns": [
        ["序号", "户名", "日期", "户号", "最大值", *ENDS, "合计"],
        [1, "甲", DAY, f'="{ACCOUNT}"', 5, *POINTS, 9],
    ],
    "a unit row": [wide_rows()[0], ["", "", *["MW"] * 96], [ACCOUNT, DAY, *(kw / 1000 for kw in POINTS)]],
    "a group name above": [
        ["户号", "日期", "有功功率(万千瓦)", *[""] * 95],
        ["", "", *ENDS],
        [ACCOUNT, DAY, *(kw / 10000 for kw in POINTS)],
    ],
    "a numbered group name": [
        ["户号", "日期", "96点负荷(MW)", *[""] * 95],
        ["", "", *ENDS],
        [ACCOUNT, DAY, *(kw / 1000 for kw in POINTS)],
    ],
    "tariff periods above": [["", "", *["谷"] * 32, *["峰"] * 40, *["平"] * 24], *wide_rows()],
    "a unit in a wordy title": [["15min负荷(MW)"], *wide_rows([kw / 1000 for kw in POINTS])],
    "values that are multiplied already": down(
        [["户号", "时间", "倍率", "功率(已乘倍率)"]], OWN, MOMENTS[1:], OTHER, POINTS
    ),
    "numbers above times": [["户号", "日期", *range(1, 97)], ["", "", *ENDS], wide_rows()[1]],
    "two groups": [
        ["户号", "日期", *(f"无功{t}" for t in ENDS), *(f"有功{t}" for t in ENDS)],
        [ACCOUNT, DAY, *OTHER, *POINTS],
    ],
    "P and Q": [
        ["户号", "日期", *(f"{q}{n}" for n in range(1, 97) for q in "PQ")],
        [ACCOUNT, DAY, *(v for kw in POINTS for v in (kw, 7))],
    ],
    "rows of other quantities": [
        ["户号", "日期", "项目", *ENDS],
        *([ACCOUNT, DAY, kind, *OTHER] for kind in ("无功功率", "A相电压", "A相有功功率", "功率因数")),
        [ACCOUNT, DAY, "总有功功率", *POINTS],
    ],
    "a unit column": [
        ["户号", "日期", "单位", *ENDS],
        [ACCOUNT, DAY, "kvar", *OTHER],
        [ACCOUNT, DAY, "MW", *(kw / 1000 for kw in POINTS)],
    ],
    "facts in the title": down(
        [[f"户号：{ACCOUNT}", "日期：2026年7月13日"], ["倍率：120", "单位：kW"], ["时间", "功率"]],
        ENDS,
        [kw / 120 for kw in POINTS],
    ),
    "facts in cells of their own": down([["户号", ACCOUNT], ["日期", DAY], ["时间", "功率"]], ENDS, POINTS),
    "next midnight": down([["户号", "数据时间", "功率"]], OWN, MOMENTS[1:], POINTS),
    "ISO stamps": down([["account", "timestamp", "kw"]], OWN, [f"{m.isoformat()}+08:00" for m in MOMENTS[:-1]], POINTS),
    "a start and an end": down([["户号", "开始时间", "结束时间", "负荷"]], OWN, MOMENTS[:-1], MOMENTS[1:], POINTS),
    "a time of storage too": down(
        [["户号", "入库时间", "采集时间", "负荷"]],
        OWN,
        [m + timedelta(minutes=7) for m in MOMENTS[1:]],
        MOMENTS[1:],
        POINTS,
    ),
    "a day that the stamp outruns": down([["户号", "日期", "时间", "负荷"]], OWN, DAYS, MOMENTS[1:], POINTS),
    "member details on every point": down(
        [["户号", "用户名称", "用户类别", "地区", "行业", "时间", "功率"]],
        OWN,
        ["甲"] * 96,
        ["工业"] * 96,
        ["成都"] * 96,
        ["化工"] * 96,
        MOMENTS[1:],
        POINTS,
    ),
    "kinds down": down(
        [["户号", "时间", "数据项", "数值"]],
        OWN * 2,
        MOMENTS[1:] * 2,
        ["有功功率"] * 96 + ["电压"] * 96,
        POINTS + OTHER,
    ),
    "accounts across": down([["时间", "5100012345678", f"甲厂({ACCOUNT})", "合计"]], MOMENTS[1:], OTHER, POINTS, OTHER),
    "accounts across, day and time apart": down(
        [["日期", "时刻", ACCOUNT, "5100012345678"]], DAYS, ENDS, POINTS, OTHER
    ),
    "accounts over quantities": down(
        [["时间", ACCOUNT, "", "5100012345678", ""], ["", "有功", "无功", "有功", "无功"]],
        MOMENTS[1:],
        POINTS,
        OTHER,
        OTHER,
        OTHER,
    ),
    "names over accounts": down(
        [["", "甲", "乙"], ["时间", ACCOUNT, "5100012345678"], ["单位", "kW", "kW"]], MOMENTS[1:], POINTS, OTHER
    ),
    "accounts under names": down(
        [["时间", "甲", "乙"], ["户号", ACCOUNT, "5100012345678"]], MOMENTS[1:], POINTS, OTHER
    ),
    "days across": down([[f"户号：{ACCOUNT}"], ["时刻", "2026/7/12", "2026/7/13"]], ENDS, OTHER, POINTS),
    "stamps across": [["户号", *MOMENTS[1:]], [ACCOUNT, *POINTS]],
    "points in any order": wide_rows(POINTS[::-1], labels=LABELS["P"][::-1]),
    "a unit beside the header": [[*wide_rows()[0], "单位：MW"], [ACCOUNT, DAY, *(kw / 1000 for kw in POINTS), ""]],
    "the account above days": [["户号", ACCOUNT], ["日期", *ENDS], [DAY, *POINTS]],
    "户号 over the times": down([["户号", "5100012345678", ACCOUNT], ["户名", "甲", "乙"]], MOMENTS[1:], OTHER, POINTS),
    "shuffled": [long_rows()[0], *Random(1).sample(long_rows()[1:], 96)],
    "newest first": down([["户号", "时间", "负荷"]], OWN, MOMENTS[:0:-1], POINTS[::-1]),
}


@pytest.mark.parametrize("container", ["csv", "xlsx"])
@pytest.mark.parametrize("name", SHAPES)
def test_shapes(take, portfolio, tmp_path, name, container):
    rows = SHAPES[name]
    take(
        rows
        if container == "csv"
        else write_xlsx(tmp_path / "a.xlsx", data=[[c[2:-1] if str(c)[:1] == "=" else c for c in row] for row in rows])
    )
    assert kw_of(portfolio) == POINTS


def test_merged_cells_and_time_typed_cells(take, portfolio, tmp_path):
    rows = [
        ["户号", "日期", "时间", "功率"],
        *([None, None, moment.time(), kw] for moment, kw in zip(MOMENTS, POINTS, strict=False)),
    ]
    rows[1][:2] = ACCOUNT, DAY
    take(write_xlsx(tmp_path / "a.xlsx", lambda sheet: [sheet.merge_cells(f"{c}2:{c}97") for c in "AB"], data=rows))
    assert kw_of(portfolio) == POINTS


def test_blanks_repeat_the_cell_above_only_when_the_user_says_so(take, refusal, portfolio):
    rows = [*wide_rows(OTHER, day=NEXT_DAY), ["", DAY, *POINTS]]
    assert "row 3 户号: This is blank" in refusal(rows)
    take(rows, fill_down=True)
    assert kw_of(portfolio) == POINTS


def test_stamps_that_fit_both_labellings_are_starts_and_that_is_said(take, portfolio):
    rows = long_rows(POINTS[:8], STARTS[40:48])
    assert "default-labels" in take(rows)
    assert kw_of(portfolio)[40:48] == POINTS[:8]
    assert "default-labels" not in take(rows, labels="end")
    assert kw_of(portfolio)[39:47] == POINTS[:8]


def test_part_of_a_day_keeps_the_stored_rest_but_a_blank_clears_its_point(take, portfolio):
    take(wide_rows())
    take(long_rows([1, "", 3, 4], RANGES[:4]))
    assert kw_of(portfolio) == [1, None, 3, 4, *POINTS[4:]]


def test_two_files_make_one_day(take, portfolio):
    take(long_rows(POINTS[:50], RANGES[:50]), long_rows(POINTS[48:], RANGES[48:]))
    assert kw_of(portfolio) == POINTS


@pytest.mark.parametrize(
    "text",
    [
        "2026/7/13",
        "2026.07.13",
        "20260713",
        "2026年7月13日",
        "7/13/2026",
        "13/07/2026",
        "13-Jul-26",
        "46216",
        "2026-07-13 00:00:00",
        "2026-07-13 星期一",
        "２０２６－０７－１３",
    ],
)
def test_spellings_of_a_day(take, portfolio, text):
    take(wide_rows(day=text))
    assert kw_of(portfolio) == POINTS


def test_day_and_month_that_could_be_swapped_are_asked_about(take, refusal, portfolio):
    assert "2026-03-04 / 2026-04-03" in refusal(wide_rows(day="03/04/2026"))
    take(wide_rows(day="03/04/2026"), date_order="dmy")
    assert kw_of(portfolio, day=date(2026, 4, 3)) == POINTS


def test_one_late_date_settles_the_order_of_all(take, portfolio):
    take([*wide_rows(day="03/04/2026"), *([n, "03/04/2026", *OTHER] for n in range(200)), ["1", "03/13/2026", *OTHER]])
    assert kw_of(portfolio, day=date(2026, 3, 4)) == POINTS


def test_sheets_named_for_accounts_and_a_file_named_for_the_day(take, portfolio, tmp_path):
    sheets = {ACCOUNT: down([["时间", "功率"]], ENDS, POINTS), "说明": [["数据来自采集系统"]]}
    assert {"account-from-title", "day-from-title", "passed-over"} <= set(
        take(write_xlsx(tmp_path / "负荷20260713.xlsx", **sheets))
    )
    assert kw_of(portfolio) == POINTS


def test_only_the_named_sheet_is_read(take, refusal, portfolio, tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", 甲=wide_rows(OTHER), 乙=wide_rows())
    assert "a.xlsx [甲] row 2" in refusal(path)
    assert "甲, 乙" in refusal(path, sheets=["丙"])
    take(path, sheets=["乙"])
    assert kw_of(portfolio) == POINTS


REFUSED = {
    "too few points": (wide_rows(POINTS[:48]), "has 48 points"),
    "too many points": (wide_rows(POINTS + POINTS[:1]), "has 97 points"),
    "a word": (wide_rows(["12o.5", *POINTS[1:]]), "row 2 00:15: “12o.5”"),
    "a decimal comma": (wide_rows(["12,5", *POINTS[1:]]), "“12,5”"),
    "infinity": (wide_rows(["inf", *POINTS[1:]]), "“inf”"),
    "a truth value": (wide_rows(["TRUE", *POINTS[1:]]), "“TRUE”"),
    "an absurd value": (wide_rows([10**12, *POINTS[1:]]), "check the unit"),
    "a ruined account": (wide_rows(account="5.10001E+12"), "digits are lost"),
    "a ruined account across": (down([["时间", "5.10001E+12"]], MOMENTS[1:], POINTS), "digits are lost"),
    "no such day": (wide_rows(day="2026-02-30"), "not a day"),
    "a broken label": (wide_rows(labels=[*ENDS[:5], "0l:3o", *ENDS[6:]]), "0l:3o"),
    "a broken last label": (wide_rows(labels=[*ENDS[:-1], "24:oo"]), "24:oo"),
    "a broken first time": (long_rows(labels=["00:l5", *ENDS[1:]]), "row 2"),
    "a stray time": (long_rows(labels=["00:07", *ENDS[1:]]), "row 2"),
    "a row twice": ([*wide_rows(), wide_rows(OTHER)[1]], f"{ACCOUNT} {DAY} has other values in row 2"),
    "a point twice": ([*long_rows(), [ACCOUNT, DAY, "12:00", 1]], f"{DAY} 12:00"),
    "no account": ([row[1:] for row in wide_rows()], "which account"),
    "no day": ([[row[0], *row[2:]] for row in wide_rows()], "which day"),
    "no header": (wide_rows()[1:], "No table"),
    "no header over points": (long_rows()[1:], "No table"),
    "an unknown quantity": (long_rows(header="甲"), "which of these is the load"),
    "only reactive power": (long_rows(header="无功功率(kvar)"), "which of these is the load"),
    "another header below": ([*wide_rows(), *wide_rows(account="1", labels=STARTS)], "different header"),
    "another unit below": (
        [*wide_rows(), ["单位：MW"], *wide_rows(account="1")],
        "another account, day, unit",
    ),
    "a unit in a footnote": ([*wide_rows(), ["注：单位为MW"]], "another account, day, unit"),
    "a header without midnight": (wide_rows(POINTS[:95], labels=ENDS[:95]), "95 points"),
    "baselines": ([["用户基线负荷"], *wide_rows()], "基线"),
    "a multiplier that may be the readings'": (
        down([["户号", "时间", "示值", "倍率", "电量(kWh)"]], OWN, MOMENTS[1:], OTHER, OTHER, POINTS),
        "which multiplier",
    ),
    "an unknown unit": (long_rows(header="功率(百千瓦)"), "not a unit of load"),
    "readings that do not say so": (long_rows(range(1200, 1296), header="正向有功总(kWh)"), "only ever rise"),
    "hourly": (wide_rows(POINTS[:24], labels=STARTS[::4]), "24 points a day"),
    "half-hourly": (long_rows(POINTS[:48], STARTS[::2]), "48 points a day"),
    "one hourly account among others": ([*long_rows(), *(["1", DAY, t, 5] for t in ENDS[3::4])], "24 points a day"),
    "ten minutes": (long_rows([1] * 144, [f"{m // 60}:{m % 60:02d}" for m in range(0, 1440, 10)]), "10 minutes"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_told_is_refused(refusal, name):
    rows, cause = REFUSED[name]
    assert cause in refusal(rows)


def test_a_long_number_in_a_workbook_is_a_ruined_account(refusal, tmp_path):
    assert "digits are lost" in refusal(write_xlsx(tmp_path / "a.xlsx", data=wide_rows(account=5100012345678901234567)))


def test_rows_are_numbered_as_in_the_file_across_blocks(refusal, take, portfolio, tmp_path, monkeypatch):
    monkeypatch.setattr("vpp_desk.importing.containers.text_files.CHUNK_CHARACTERS", 2000)
    rows = [["title"], *wide_rows(), *([n, DAY, *POINTS] if n % 9 else [] for n in range(40))]
    take(rows)
    assert kw_of(portfolio, "38") == POINTS
    rows[-2][5] = "x"
    assert "row 42 01:00" in refusal(write_csv(tmp_path / "b.csv", rows))


def test_rounding_is_exact_and_half_away_from_zero(take, portfolio):
    texts = ["1.00005", "-1.00005", "2.67505", "1.000049999999999999", "300000.12345", "1.5e2", "１２．５", "1,234.5"]
    take(wide_rows([*texts, *[0] * 88]))
    expected = ["1.0001", "-1.0001", "2.6751", "1", "300000.1235", "150", "12.5", "1234.5"]
    assert kw_of(portfolio)[:8] == [Decimal(text) for text in expected]


def test_a_short_row_in_a_workbook_is_refused_unless_the_rest_is_marked(take, refusal, portfolio, tmp_path):
    assert "48 points" in refusal(write_xlsx(tmp_path / "a.xlsx", data=wide_rows(POINTS[:48])))
    take(write_xlsx(tmp_path / "a.xlsx", data=wide_rows(POINTS[:48] + ["-"] * 48)))
    assert kw_of(portfolio) == POINTS[:48] + [None] * 48


def test_sheets_of_other_quantities_are_passed_over(take, portfolio, tmp_path):
    take(write_xlsx(tmp_path / "a.xlsx", 无功功率=wide_rows(OTHER), 有功功率=wide_rows(), A相电压=wide_rows(OTHER)))
    assert kw_of(portfolio) == POINTS


@pytest.mark.parametrize(
    ("known", "ruined"), [(ACCOUNT, ACCOUNT[1:]), ("5100012345678961234567", "5100012345678960000000")]
)
def test_what_excel_makes_of_a_known_account_is_refused(take, refusal, known, ruined):
    take([["account", "member", "category"], [known, "甲", "storage"]])
    assert f"row 2: {ruined} is not in the portfolio, and looks like account {known}" in refusal(
        wide_rows(account=ruined)
    )
