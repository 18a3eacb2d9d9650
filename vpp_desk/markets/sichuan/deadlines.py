"""Every deadline of the rules, from bid to appeal, as entries for the desk."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from vpp_desk.core.clock import add_months, first_day, hours_text, month_of
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import grouped
from vpp_desk.core.month_end_tables import EXCHANGE_LINES
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.market import Task
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY, EVENTS, RESERVE
from vpp_desk.markets.sichuan.tables.rows import Event, events_between, is_retailer
from vpp_desk.markets.sichuan.words import DAY_AHEAD_ROUND, MARKET_ID, RESERVE_ROUND

_END_OF_DAY = time(23, 59)
_LOOKBACK = timedelta(70)  # longer than any event's deadlines run, a retailer's payment and holidays included
_EMERGENCY_LOOKBACK = timedelta(90)
_RESERVE_NOTICE = timedelta(7)


def at_time(source: Source, parameter: str, day: date, rules_on: date) -> datetime:
    return datetime.combine(day, time.fromisoformat(source.rules(MARKET_ID).text(parameter, rules_on)))


def _workdays_after(source: Source, parameter: str, start: date, rules_on: date) -> date:
    return source.calendar.add_workdays(start, source.rules(MARKET_ID).whole(parameter, rules_on))


def _by_end_of(day: date) -> datetime:
    return datetime.combine(day, _END_OF_DAY)


def appeal_deadlines(source: Source, day: date, published: date) -> list[tuple[Words, datetime]]:
    """A statement published late moves the later steps with it (§8.2.7)."""
    rules = source.rules(MARKET_ID)
    start = max(published, _workdays_after(source, "statement_workdays", day, day))

    def step(parameter: str) -> datetime:
        later = rules.whole(parameter, day) - rules.whole("statement_workdays", day)
        return at_time(source, "appeal_step_time", source.calendar.add_workdays(start, later), day)

    return [
        (msg("Last day to appeal"), _by_end_of(_workdays_after(source, "appeal_workdays", published, day))),
        (msg("The exchange forwards the appeal to the grid"), step("appeal_forwarded_workdays")),
        (msg("The grid answers the appeal"), step("appeal_answered_workdays")),
    ]


def tasks(source: Source, now: datetime) -> list[Task]:
    by_day: dict[date, list[Event]] = {}
    for event in events_between(source, now.date() - _LOOKBACK, now.date() + _LOOKBACK):
        by_day.setdefault(event.day, []).append(event)
    found = [task for day, events in by_day.items() for task in _day_ahead(source, now, day, events)]
    found += [*_emergency(source, now), *_reserve(source, now), *_retailer(source, now, list(by_day))]
    return sorted(found, key=lambda task: task.due or datetime.min)


def _day_ahead(source: Source, now: datetime, day: date, events: list[Event]) -> Iterator[Task]:
    eve = day - timedelta(1)
    hours = hours_text(event.hour for event in events)
    statement = _workdays_after(source, "statement_workdays", day, day)
    steps = appeal_deadlines(source, day, statement)
    priced = all(event.price is not None for event in events)
    if priced and now > max(due for _, due in steps):
        return
    awards = source.read(AWARDS, day, day, only=("bid_kw", "award_kw"))  # rows of zeros carry published baselines
    closes = at_time(source, "bid_close_time", eve, day)
    round_place = Place("bids", DAY_AHEAD_ROUND, day)
    if not any(awards["bid_kw"]) and not priced and now.date() <= day:
        rules = source.rules(MARKET_ID)
        detail = msg(
            "Response is wanted for {hours}. Baselines are out by {baselines} and the demand by {demand} (§4.3, §7).",
            hours=hours,
            baselines=rules.text("baseline_published_time", day),
            demand=rules.text("demand_published_time", day),
        )
        yield Task(msg("Bid day-ahead for {day}", day=day), detail, round_place, closes)
        detail = msg("Then enter it, and tell each winner what load to stay under (§4.6).")
        result = at_time(source, "result_published_time", eve, day)
        if now <= result:
            yield Task(msg("The result for {day} is published", day=day), detail, round_place, result, ours=False)
    if not any(awards["award_kw"]):
        return
    if not priced:
        detail = msg("The day cannot be settled without it.")
        place = Place("bids", EVENTS.name, day)
        yield Task(msg("Enter the clearing price for {day}", day=day), detail, place, blocking=True)
    ends = datetime.combine(day, time()) + timedelta(hours=events[-1].hour + 1)
    if now < ends:
        detail = msg(
            "Winners are to cut their load for {hours}. One point above the baseline maximum voids an hour.",
            hours=hours,
        )
        yield Task(msg("Response on {day}", day=day), detail, Place("bids", AWARDS.name, day), ends, ours=False)
    yield from _after_the_event(source, now, day, statement, steps)


def _after_the_event(
    source: Source, now: datetime, day: date, statement: date, steps: list[tuple[Words, datetime]]
) -> Iterator[Task]:
    """The next step that others owe, and our appeal until its day has passed."""
    settlement = Place("settlement", day=day)
    appeal_by = steps[0][1]
    check = msg("Check the statement for {day}, and appeal if it is wrong", day=day)
    if published := _published_on(source, day):  # an appeal's later steps are reconciliation's to show
        if now <= (appeal_by := appeal_deadlines(source, day, published)[0][1]):
            yield Task(check, msg("It was published on {day} (§8.2.7).", day=published), settlement, appeal_by)
        return
    late = msg("Late data moves this and the later deadlines (§8.2.7).")
    only_appeals = msg("Only if an appeal was made; one upheld is settled again as a difference (§8.2.7).")
    load_due = _by_end_of(_workdays_after(source, "load_data_workdays", day, day))
    awaited = (
        Task(msg("The grid sends the load of {day}", day=day), late, Place("load", day=day), load_due, ours=False),
        Task(
            msg("The daily statement for {day} is published", day=day),
            late,
            settlement,
            _by_end_of(statement),
            ours=False,
        ),
        *(
            Task(msg("{step} ({day})", step=name, day=day), only_appeals, settlement, due, ours=False)
            for name, due in steps[1:]
        ),
    )
    yield from [task for task in awaited if task.due and task.due >= now][:1]
    if day < now.date() and now <= appeal_by:
        detail = msg(
            "Compare the exchange's statement, due on {statement}, with our figures (§8.2.7).", statement=statement
        )
        yield Task(check, detail, settlement, appeal_by)


def _published_on(source: Source, day: date) -> date | None:
    """If the day's statement has been imported."""
    held = source.read(EXCHANGE_LINES, day.replace(day=1), day, ["published_on"], market=MARKET_ID, period=str(day))
    return max(map(date.fromisoformat, held["published_on"]), default=None)


def _emergency(source: Source, now: datetime) -> Iterator[Task]:
    by_day: dict[date, list[Row]] = {}
    for call in source.rows(EMERGENCY, now.date() - _EMERGENCY_LOOKBACK, now.date()):
        by_day.setdefault(call["day"], []).append(call)
    return (task for day, calls in by_day.items() for task in _after_the_call(source, now.date(), day, calls))


def _after_the_call(source: Source, today: date, day: date, calls: list[Row]) -> Iterator[Task]:
    """Each step counts from the day entered for the one before it, or else from that one's own deadline (§8.3)."""
    rules = source.rules(MARKET_ID)
    place = Place("bids", EMERGENCY.name, day)
    noticed, objected, signed = (
        max(filter(None, (call[column] for call in calls)), default=None)
        for column in ("notice_on", "objected_on", "confirmed_on")
    )
    objection = _workdays_after(source, "emergency_objection_workdays", noticed or day, day)
    review = _workdays_after(source, "emergency_review_workdays", objected or objection, day)
    undisputed = max(objection, review) if objected else objection
    confirmation = _workdays_after(source, "emergency_confirmation_workdays", undisputed, day)
    if not (waiting := {call["account"] for call in calls if call["confirmed_kw"] is None}):
        if today <= (posted := _workdays_after(source, "emergency_notice_workdays", signed or confirmation, day)):
            detail = msg(
                "Within {days} workdays of signing (§8.3).", days=rules.whole("emergency_notice_workdays", day)
            )
            title = msg("The grid posts the emergency settlement for {day}", day=day)
            yield Task(title, detail, place, _by_end_of(posted), ours=False)
        return
    if today <= objection:
        detail = msg("Counted from the day of the call until the notice's day is entered (§8.3).")
        if noticed:
            detail = msg("Counted from the notice of {day} (§8.3).", day=noticed)
        title = msg("Object to the emergency notice for {day}, if it is wrong", day=day)
        yield Task(title, detail, place, _by_end_of(objection))
    if today <= review and (objected or today > objection):
        detail = msg("Only if an objection was made; entering its day moves this and the confirmation (§8.3).")
        if objected:
            detail = msg("Counted from the objection of {day} (§8.3).", day=objected)
        title = msg("The grid reviews the objection to the emergency notice for {day}", day=day)
        yield Task(title, detail, place, _by_end_of(review), ours=False)
    detail = msg(
        "Nothing is paid until it is signed and entered (§8.3). Accounts waiting: {count}.", count=len(waiting)
    )
    yield Task(msg("Sign the emergency confirmation for {day}", day=day), detail, place, _by_end_of(confirmation))


def _reserve(source: Source, now: datetime) -> Iterator[Task]:
    """The reserve is bought only for months with a gap in sight, so a month without a bid is never overdue."""
    month = add_months(month_of(now.date()), 1)
    rules = source.rules(MARKET_ID)
    first = first_day(month)
    demand_day, clearing_day = (
        now.date().replace(day=rules.whole(n, first)) for n in ("reserve_demand_day", "reserve_clearing_day")
    )
    demand = at_time(source, "reserve_demand_time", demand_day, first)
    clearing, result = (
        at_time(source, n, clearing_day, first) for n in ("reserve_clearing_time", "reserve_result_time")
    )
    if not demand - _RESERVE_NOTICE <= now <= result or len(source.read(RESERVE, first, first, only=("hour",))):
        return
    place = Place("bids", RESERVE_ROUND, first)
    if now < demand:
        detail = msg("Only if a gap is expected in that month (§3.2).")
        yield Task(msg("The reserve demand for {month} is published", month=month), detail, place, demand, ours=False)
    if now <= clearing:
        detail = msg("If there is a demand, bid before it is cleared (§3.4).")
        yield Task(msg("Bid for the reserve of {month}", month=month), detail, place, clearing)
    else:
        detail = msg("Then enter what each account won (§3.5).")
        yield Task(msg("The reserve result for {month} is published", month=month), detail, place, result, ours=False)


def _retailer(source: Source, now: datetime, event_days: list[date]) -> Iterator[Task]:
    if source.operator is None or not is_retailer(source):
        return
    rules = source.rules(MARKET_ID)
    today = now.date()
    bond = source.operator["bond_yuan"]
    needed = rules.number("retailer_bond_yuan", today)
    if bond is None or bond < needed:
        detail = msg(
            "A retailer needs {needed} yuan, lodged in the {days} workdays before it applies (§2.2, §10.1). "
            "Entered: {bond}.",
            needed=grouped(needed, 0),
            days=rules.whole("bond_lodging_workdays", today),
            bond="—" if bond is None else grouped(bond, 2),
        )
        title = msg("Enter the performance bond") if bond is None else msg("Top up the performance bond")
        yield Task(title, detail, Place("settings", "operator"), blocking=True)
    elif (lodged := source.operator["bond_lodged_on"]) and (
        today <= (apply_by := _workdays_after(source, "bond_lodging_workdays", lodged, today))
    ):
        detail = msg(
            "The bond, lodged on {day}, serves an application made within {days} workdays (§10.1).",
            day=lodged,
            days=rules.whole("bond_lodging_workdays", today),
        )
        title = msg("Apply to take part as a retailer, if not yet done")
        yield Task(title, detail, Place("settings", "operator"), _by_end_of(apply_by))
    for month, last in {month_of(day): day for day in event_days if month_of(day) < month_of(today)}.items():
        statement = max(_workdays_after(source, "statement_workdays", last, last), first_day(add_months(month, 1)))
        due = _by_end_of(_workdays_after(source, "retailer_payment_workdays", statement, last))
        after_reminder = _by_end_of(_workdays_after(source, "retailer_reminder_workdays", due.date(), last))
        if now <= after_reminder:
            detail = msg(
                "Counted from the earliest day for the month's statement. Unpaid {days} workdays after a reminder, "
                "a retailer can be barred from energy trading too (§10.1).",
                days=rules.whole("retailer_reminder_workdays", last),
            )
            title = msg("Pay the result of {month}, if it is negative", month=month)
            if now > due:
                title = msg("Pay the result of {month}, if a reminder has come", month=month)
                due = after_reminder
            yield Task(title, detail, Place("settlement", day=last), due)
