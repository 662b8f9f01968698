"""The levels and associativities that a new operator may have, and how each would group a term."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from tss.syntax.patterns import HOLE, Grouping, Mixfix, grouping

_USUAL = {
    token: (level, side)
    for tokens, level, side in (
        ("→ ⇒ ⊃ => ->", 8, "right"),
        ("+ - ⊕ □ [] ⊓ |~| ∨ or", 10, "left"),
        ("| || ||| ∥ ‖ ∧ && & and", 20, "left"),
        ("; >> ≫", 22, "right"),
        ("\\ ∖ /", 25, "left"),
        ("* × ⊗ ·", 27, "left"),
        (". ! ? :: : ++ ^", 30, "right"),
    )
    for token in tokens.split()
}
"""These are the habits of process calculi, from the loosest to the tightest."""
_OF_STATEMENTS = {";": (2, "right"), ":=": (6, "right"), "←": (6, "right")}
"""In a language with statements, these bind looser than the operators of expressions."""
_COMPARISONS = frozenset(("<", "<=", "≤", "==", "=", ">", ">=", "≥"))
_KEYWORD, _COMPARISON, _OTHER, _PREFIX, _POSTFIX = 5, 9, 20, 40, 50
_STEP = 10
_OPERANDS = "xyzuvw"


def readings(pattern: tuple[str, ...], declared: Iterable[Mixfix]) -> list[Mixfix]:
    """Gives the likeliest first. No two group alike beside the declared operators."""
    plain = Mixfix(pattern)
    if not (plain.open_left or plain.open_right):
        return [plain]
    others = [each for each in declared if each.level is not None and (each.open_left or each.open_right)]
    has_statements = any(each.tokens[:1] in ((":=",), ("if",), ("while",)) for each in (plain, *others))
    usual, side = _usual(plain, has_statements=has_statements)
    habits = [(_usual(each, has_statements=has_statements)[0], each) for each in others]
    levels = [each.level or 0 for each in others]
    peer = next((each for habit, each in habits if habit == usual), None)
    looser = max((each.level or 0 for habit, each in habits if habit < usual), default=0)
    tighter = min((each.level or 0 for habit, each in habits if habit > usual), default=None)
    level = peer.level or 0 if peer else _between(looser, tighter, usual)
    is_infix = plain.open_left and plain.open_right
    side = (peer and peer.associativity) or side
    first = Mixfix(pattern, level, side if is_infix else None)
    found = [first]
    if is_infix:
        own = level + 1 if peer else level
        found.append(Mixfix(pattern, own, "left" if side == "right" else "right"))
    if levels and level <= max(levels):
        found.append(replace(first, level=max(levels) + _STEP))
    if levels and level >= min(levels) > 0:
        found.append(replace(first, level=min(levels) // 2))
    return found


def _usual(mixfix: Mixfix, *, has_statements: bool) -> tuple[int, str]:
    if not mixfix.tokens:
        return _POSTFIX - 1, "left"
    first, last = mixfix.tokens[0], mixfix.tokens[-1]
    if not mixfix.open_right:
        return _POSTFIX, "left"
    if not mixfix.open_left:
        if last == "." and first not in ("λ", "Λ", "fun", "∀", "∃", "\\"):
            return _USUAL["."]
        return (_KEYWORD if len(mixfix.tokens) > 1 else _PREFIX), "right"
    if first in _COMPARISONS:
        return _COMPARISON, "left"
    return (_OF_STATEMENTS.get(first) if has_statements else None) or _USUAL.get(first, (_OTHER, "left"))


def _between(looser: int, tighter: int | None, usual: int) -> int:
    for level in (usual, looser + _STEP, looser + 5):
        if looser < level and (tighter is None or level < tighter):
            return level
    assert tighter is not None
    return (looser + tighter) // 2 if looser < tighter else looser + 1


def attributes(mixfix: Mixfix, *, in_production: bool) -> str:
    """Writes them as they follow the pattern."""
    if mixfix.level is None:
        return ""
    if in_production:
        return f"{mixfix.associativity or 'level'} {mixfix.level}"
    return f"{mixfix.associativity or ''} {mixfix.level}".strip()


def filled(pattern: Sequence[str], operands: Iterable[str]) -> str:
    """Writes a pattern with its operands, spaced as a paper would."""
    rest, text = iter(operands), ""
    for n, part in enumerate(pattern):
        before = pattern[n - 1] if n else ""
        is_prefix = n == 1 and before != HOLE and (not before.isalpha() or not before.isascii())
        is_postfix = n == len(pattern) - 1 and part != HOLE and not part.isalpha()
        is_tight = not n or is_prefix or is_postfix or part in (*".!?,[",) or before in (*".!?[",)
        text += ("" if is_tight else " ") + (next(rest) if part == HOLE else part)
    return text


def groupings(mixfix: Mixfix, declared: Iterable[Mixfix]) -> list[str]:
    """Shows how it groups with itself, and with the operators whose levels are nearest to its own."""
    level = mixfix.level or 0
    infixes = [m for m in declared if m.level is not None and m.open_left and m.open_right and m != mixfix]
    infixes.sort(key=lambda each: (each.level, each.arity))
    looser = [each for each in infixes if (each.level or 0) < level][-1:]
    tighter = [each for each in infixes if (each.level or 0) > level][:1]
    pairs = [
        (mixfix, other) if mixfix.open_right else (other, mixfix) for other in (mixfix, *looser, *tighter)
    ]
    return [_grouped(first, second) for first, second in pairs if first.open_right and second.open_left]


def _grouped(first: Mixfix, second: Mixfix) -> str:
    names = [_OPERANDS[n % len(_OPERANDS)] for n in range(first.arity + second.arity - 1)]
    if grouping(first, second) is Grouping.LEFT:
        return filled(second.parts, [f"({filled(first.parts, names)})", *names[first.arity :]])
    inner = filled(second.parts, names[first.arity - 1 :])
    return filled(first.parts, [*names[: first.arity - 1], f"({inner})"])
