"""An amount in financial capitals (大写), as annex 1 of 《支付结算办法》 (银发〔1997〕393号) has them written."""

_DIGITS = "零壹贰叁肆伍陆柒捌玖"
_UNITS = ((10**8, "亿"), (10**4, "万"), (1000, "仟"), (100, "佰"), (10, "拾"))


def _whole(number: int) -> str:
    for size, unit in _UNITS:
        if number >= size:
            high, low = divmod(number, size)
            gap = "零" if low < size // 10 else ""
            return _whole(high) + unit + (gap + _whole(low) if low else "")
    return _DIGITS[number]


def in_capitals(amount_fen: int) -> str:
    whole = abs(amount_fen) // 100
    (jiao, fen) = divmod(abs(amount_fen) % 100, 10)
    text = f"{_whole(whole)}元" if whole or not amount_fen else ""
    if jiao:
        text += f"{_DIGITS[jiao]}角"
    elif whole and fen:
        text += "零"
    text += f"{_DIGITS[fen]}分" if fen else "整"
    return f"负{text}" if amount_fen < 0 else text
