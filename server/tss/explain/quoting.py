"""Numbers and long terms, as the messages about running a term quote them."""

_LONGEST_QUOTED = 400


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def shortened(text: str) -> str:
    half = _LONGEST_QUOTED // 2
    return text if len(text) <= _LONGEST_QUOTED else f"{text[:half]} … {text[-half:]}"
