"""An amount in financial capitals (大写), as annex 1 of 《支付结算办法》 (银发〔1997〕393号) has them written."""

_DIGITS = "零壹贰叁肆伍陆柒捌玖"
_UNITS = ((10**8, "亿"), (10**4, "万"), (1000, "仟"), (100, "佰"), (10, "拾"))


def _whole(number: int) -> str:
    """A whole number. Any run of zeros inside it is written as one 零."""
    for size, unit in _UNITS:
        if number >= size:
            count, rest = divmod(number, size)
            text = _whole(count) + unit
            if not rest:
                return text
            next_digit_is_zero = rest < size // 10
            if next_digit_is_zero:
                text += "零"
            return text + _whole(rest)
    return _DIGITS[number]


def in_capitals(amount_fen: int) -> str:
    whole_yuan, fraction_fen = divmod(abs(amount_fen), 100)
    jiao, fen = divmod(fraction_fen, 10)
    text = "负" if amount_fen < 0 else ""
    if whole_yuan or amount_fen == 0:
        text += f"{_whole(whole_yuan)}元"
    if jiao:
        text += f"{_DIGITS[jiao]}角"
    elif whole_yuan and fen:
        text += "零"
    text += f"{_DIGITS[fen]}分" if fen else "整"
    return text
