from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tests.store.test_opening import add_accounts, code_of, files_in, overwrite_a_page
from vpp_desk.core.findings import Refused
from vpp_desk.core.progress import Cancelled
from vpp_desk.services.portfolio.backups import back_up_now, daily_backup, restore, restored_name
from vpp_desk.store.backups import DAILY, MANUAL, Backup, backups_of, folder_of, surplus
from vpp_desk.store.portfolio import Portfolio

NOON = datetime(2026, 10, 14, 12)


def test_one_daily_backup_is_taken_each_day_and_old_ones_are_thinned(portfolio):
    assert daily_backup(portfolio, NOON) is None  # nothing to lose yet
    add_accounts(portfolio)
    manual = back_up_now(portfolio)
    taken = [daily_backup(portfolio, NOON + timedelta(hours=12 * n)) for n in range(-19, 1)]
    assert [each is not None for each in taken] == [True, False] * 10
    held = backups_of(portfolio.path)
    assert manual in held and [each.taken_at.day for each in held if each.kind == DAILY] == list(range(14, 7, -1))


def test_thinning_keeps_days_then_weeks_then_months_and_every_other_kind():
    daily = [Backup(Path(), NOON - timedelta(days), DAILY, 0) for days in range(500)]
    every = [*daily, Backup(Path(), datetime(2020, 1, 1), MANUAL, 0)]
    kept = sorted(f"{each.taken_at:%y%m%d}" for each in set(every) - set(surplus(every)))
    month_ends = ["251130", "251231", "260131", "260228", "260331", "260430", "260531", "260630", "260731", "260831"]
    assert kept == ["200101", *month_ends, "260927", "260930", "261004", *(f"2610{day:02d}" for day in range(8, 15))]
    assert surplus(daily[400:405]) == []  # however old the last ones are


def test_restoring_makes_a_new_file_and_never_overwrites_one(portfolio):
    add_accounts(portfolio)
    backup = back_up_now(portfolio)
    add_accounts(portfolio, 3)
    present = portfolio.path.read_bytes()
    with pytest.raises(Refused, match="不会覆盖"):
        restore(backup, portfolio.path)
    paths = [restore(backup, restored_name(portfolio.path, backup)) for _ in range(2)]
    assert len(set(paths)) == 2 and portfolio.path.read_bytes() == present
    with Portfolio.open(paths[1]) as restored:
        assert list(restored.source().accounts) == ["00"]


def test_a_damaged_file_is_neither_backed_up_nor_restored(portfolio, tmp_path):
    add_accounts(portfolio)
    backup = back_up_now(portfolio)
    portfolio.close()
    overwrite_a_page(portfolio.path)
    overwrite_a_page(backup.path)
    assert code_of(lambda: daily_backup(portfolio, NOON)) == "damaged"
    assert code_of(lambda: restore(backup, tmp_path / "new.vppdesk")) == "damaged"
    assert backups_of(portfolio.path) == [backup] and not (tmp_path / "new.vppdesk").exists()


def test_a_cancelled_backup_leaves_nothing(portfolio):
    def cancel(done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        back_up_now(portfolio, cancel)
    assert files_in(folder_of(portfolio.path)) == {}


def test_portfolios_of_one_name_in_two_folders_keep_their_backups_apart(tmp_path):
    assert folder_of(tmp_path / "甲" / "档案.vppdesk") != folder_of(tmp_path / "乙" / "档案.vppdesk")
