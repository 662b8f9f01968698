"""The members that parameters' names stand for in a typed term, such as `a` in `a.0 | ~a.0`.

Each is a constant of its set under the typed name, which the set does not list. So it differs from all other
members, and is printed as typed. An infinite set has room for it, since rules cannot tell apart those of its
members that they do not mention.
"""

from tss.core.sorts import NAT, ConstantSet
from tss.core.terms import Member, Term, Var
from tss.core.traversal import subterms


def member_for(parameter: Var) -> Member | None:
    """Gives None if every member of its sort has a name, as numbers do."""
    sort = parameter.sort
    if isinstance(sort, ConstantSet) and sort is not NAT and not sort.is_finite:
        return Member(sort, parameter.name)
    return None


def typed_names(term: Term) -> list[str]:
    # Subterms are shared, so each is visited only once.
    seen: dict[Term, None] = {}
    for part in subterms(term, lambda inner: tuple([c for c in inner.children if c not in seen])):
        seen[part] = None
    return [part.name for part in seen if _is_typed(part)]


def _is_typed(term: Term) -> bool:
    is_named = isinstance(term, Member) and term.is_named
    return is_named and isinstance(term.sort, ConstantSet) and term.name not in term.sort.named
