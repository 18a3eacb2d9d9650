"""Every deadline of the rules, from bid to appeal, as tasks for the desk."""

from vpp_desk.markets.sichuan.deadlines.day_ahead import appeal_deadlines
from vpp_desk.markets.sichuan.deadlines.desk import tasks

__all__ = ["appeal_deadlines", "tasks"]
