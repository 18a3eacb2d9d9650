"""What is due and when: invitations and their times, those left unanswered, and the desk's tasks."""

from vpp_desk.markets.mengxi.deadlines.desk import tasks

__all__ = ["tasks"]
