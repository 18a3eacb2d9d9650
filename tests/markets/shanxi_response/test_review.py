from tests.markets.shanxi_response.making import DAY, UP_SLOTS, pair


def test_a_member_that_gave_its_part_has_lost_nothing_to_one_that_gave_more():
    pool = (
        pair().call(4).meter("A", 6000, dict.fromkeys(UP_SLOTS, 3000)).meter("B", 4000, dict.fromkeys(UP_SLOTS, 1000))
    )
    settled = pool.settle()
    assert [each[2:] for each in settled.performance()] == [
        (6_000_000, 6_000_000, 0, 8, 8, 0),
        (2_000_000, 6_000_000, 0, 8, 8, 0),
    ]
    assert {each.lost_fen for each in settled.intervals(DAY, "A")} == {0}


def test_the_pool_chart_has_the_pass_mark_where_called_and_bands_elsewhere():
    chart = pair().call(4, [76]).meter("A", 6000, {80: 9000}).settle().chart(DAY, None)
    marks = [each.values for each in chart.series if each.role.name == "TARGET"]
    bands = [each.values for each in chart.series if each.role.name == "BAND"]
    assert (chart.unit, list(chart.event_slots), marks[0][76]) == ("MW", [76], 6.8)
    assert [band[80] for band in bands] == [12, 8, 15, 5]
