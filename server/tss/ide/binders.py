"""Where a declaration binds names and substitutes for them. The parser notes only what each token is."""

from collections.abc import Iterator, Sequence

from tss.core.binders import Binder
from tss.ide.spacing import tokens_of
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.lexer import Token
from tss.syntax.lexical import SLASH
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.problems import Span
from tss.syntax.unit import Unit
from tss.syntax.uses import Use

_NAMES = (Kind.PARAMETER, Kind.MEMBER)
_ROUND_A_NAME = ' \t\r\n()"“”'


def binding_positions(unit: Unit, declaration: Declaration) -> dict[Span, Binder]:
    """Gives the names that stand in a binding position, such as the first `x` of `λx.x`."""
    scope = unit.scope
    if not scope.has_binders:
        return {}
    uses = unit.uses_in(declaration)
    found: dict[Span, Binder] = {}
    for number, use in enumerate(uses):
        binder = scope.grammar.binders.get(use.name)
        if binder and use.kind is Kind.MIXFIX:
            names = _beside_token(uses, number, scope.mixfix[use.name], binder, declaration.text)
        elif binder and use.kind is Kind.OPERATOR:
            names = _among_arguments(uses, use, binder, tokens_of(declaration, unit))
        else:
            continue
        found |= {name.span: binder for name in names}
    return found


def _beside_token(
    uses: Sequence[Use], number: int, mixfix: Mixfix, binder: Binder, text: str
) -> Iterator[Use]:
    """A binding position holds one name, so those next to a token are the uses next to it."""
    holes = [part for part, piece in enumerate(mixfix.parts) if piece == HOLE]
    binding = {holes[place] for place in binder.marks}
    for step in (1, -1):
        part, at = uses[number].part + step, number + step
        while part in binding and 0 <= at < len(uses) and uses[at].kind in _NAMES:
            left, right = sorted((uses[at - step].span, uses[at].span))
            if text[left.end : right.start].strip(_ROUND_A_NAME):
                break
            yield uses[at]
            part, at = part + step, at + step


def _among_arguments(
    uses: Sequence[Use], operator: Use, binder: Binder, tokens: Sequence[Token]
) -> Iterator[Use]:
    by_start = {use.span.start: use for use in uses}
    depth = place = 0
    for token in (token for token in tokens if token.start >= operator.span.end):
        use = by_start.get(token.start)
        if use is None:
            depth += (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}"))
            place += depth == 1 and token.text == ","
        elif use.kind in _NAMES and place in binder.marks:
            yield use
        if depth <= 0:
            return


def substitution_signs(unit: Unit, declaration: Declaration) -> Iterator[Token]:
    """Gives the brackets and the slash of each `t[u/x]`."""
    own = {use.span.start for use in unit.uses_in(declaration)}
    opened: list[list[Token]] = []
    for token in (token for token in tokens_of(declaration, unit) if token.start not in own):
        if token.text == "[":
            opened.append([token])
        elif token.text == SLASH and opened:
            opened[-1].append(token)
        elif token.text == "]" and opened and len(signs := opened.pop()) > 1:
            yield from (*signs, token)
