"""Shanxi up reserve: 山西正备用辅助服务市场交易实施细则（征求意见稿）, 晋监能市场函〔2023〕6号."""

from vpp_desk.markets.shanxi_reserve.market import ShanxiReserve

MARKET = ShanxiReserve()
