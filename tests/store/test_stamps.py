from vpp_desk.store.stamps import stamps_of


def test_only_the_changes_asked_for_are_given(portfolio):
    for action, note in (("import", ""), ("edit", "电表更正"), ("bid", "")):
        with portfolio.change(action, note):
            pass
    stamps = stamps_of(portfolio, {2, 3, 99})
    assert {key: (stamp.action, stamp.note) for key, stamp in stamps.items()} == {
        2: ("edit", "电表更正"),
        3: ("bid", ""),
    }
    assert stamps_of(portfolio, []) == {}
