"""What each undeclared name of the rules may be declared as, the likeliest first."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tss.core.sorts import INT, NAT, TERM, ConstantSet, GrammarSort, Sort, is_numeric
from tss.core.subsorts import is_subsort
from tss.core.terms import Term, Var
from tss.diagnostics.declaring import habits
from tss.diagnostics.declaring.drafts import Addition, Draft
from tss.diagnostics.declaring.places import Place, Places
from tss.diagnostics.declaring.readings import attributes, filled, groupings, readings
from tss.diagnostics.declaring.unknowns import BINDING_LETTERS, Unknown, is_letter, listed
from tss.syntax.declarations import Kind
from tss.syntax.fitting import Fitting
from tss.syntax.names import undecorated
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.problems import Role
from tss.syntax.scope import Scope
from tss.syntax.sketches import sketch_of

_MOST_SKETCHES = 60
_MOST_SORTS = 3
_CONSTANT_LETTERS = "abcdeo"
_JUDGEMENT_NAMES = {"⊢": "typing", "|-": "typing", "⇓": "big", "↓": "big", ":": "typing"}
_BINDING_WORDS = (*BINDING_LETTERS, "fun", "rec", "let", "∀", "∃", "\\")
_STRENGTH = (Role.NAT_PARAMETER, Role.PARAMETER, Role.OPERATOR)
"""Where the uses of a name disagree, the first of these counts."""


class Meaning(NamedTuple):
    title: str
    additions: Sequence[Addition]
    detail: str = ""
    """This ends a title that declares other names too."""


def key_of(unknown: Unknown, scope: Scope) -> str:
    """Gives what one declaration covers: a pattern, a relation, or a name with its decorated forms."""
    if unknown.pattern:
        return Mixfix(unknown.pattern).symbol
    if unknown.role is Role.RELATION:
        return f"_{unknown.name}"
    stem = undecorated(unknown.name)
    is_atom = unknown.role in (Role.ATOM, Role.PARAMETER, Role.NAT_PARAMETER)
    return stem if is_atom and stem not in scope.sites and stem not in scope.tokens else unknown.name


class Meanings:
    """The names are first declared in the loosest way, so that the rules can be read for their places."""

    def __init__(self, draft: Draft, unknowns: Sequence[Unknown]) -> None:
        self._draft, self._scope = draft, draft.scope
        self._uses: dict[str, list[Unknown]] = {}
        for unknown in unknowns:
            self._uses.setdefault(key_of(unknown, self._scope), []).append(unknown)
        self._unknowns = {key: min(uses, key=_weakness) for key, uses in self._uses.items()}
        self.in_order = list(self._unknowns)
        self._mixfix = dict(self._scope.mixfix)
        for key, unknown in self._unknowns.items():
            if unknown.pattern and unknown.role is not Role.RELATION:
                self._mixfix[key] = readings(unknown.pattern, self._mixfix.values())[0]
        self._letters: dict[str, str] = {}
        """These are the sorts and sets of the variables and parameters that have been settled."""
        loose = draft.adding([each for key in self._unknowns for each in self._loosely(key)])
        invalid = {each.text for each in draft.invalid}
        declarations = sorted(loose.file.declarations, key=lambda each: each.text not in invalid)
        sketches = [sketch_of(each, loose.scope) for each in declarations[:_MOST_SKETCHES]]
        self._places = Places(filter(None, sketches), loose.scope)
        self._loose, self._fitting = loose.scope, Fitting(loose.scope.grammar)
        self.of: dict[str, list[Meaning]] = {}
        # Productions are written with the variables, so those come first.
        for key in sorted(self._unknowns, key=lambda key: not self._is_metavariable(key)):
            self.of[key] = list(self._meanings(key))
            first = self.of[key][0].additions[-1]
            if first.keyword in ("var", "param") and first.within:
                self._letters[key] = first.within

    def shown(self, key: str) -> str:
        unknown = self._unknowns[key]
        return unknown.shown if unknown.pattern else key.removeprefix("_")

    def _is_metavariable(self, key: str) -> bool:
        unknown = self._unknowns[key]
        if unknown.role is not Role.ATOM:
            return unknown.role in (Role.PARAMETER, Role.NAT_PARAMETER) and is_letter(unknown.name)
        spellings = {use.name for use in self._uses[key]}
        return is_letter(unknown.name) or len(spellings) > 1 or re.fullmatch("[a-z]s", key) is not None

    def _loosely(self, key: str) -> Sequence[Addition]:
        unknown = self._unknowns[key]
        if unknown.role is Role.RELATION and unknown.pattern:
            holes = [f"part{n}" for n in range(len(unknown.pattern))]
            return [Addition("var", "part"), self._judgement(unknown, holes)]
        if unknown.pattern:
            return [_as_operator(self._mixfix[key])]
        if unknown.role is Role.ATOM:
            is_variable = self._is_metavariable(key)
            return [Addition("var", key) if is_variable else Addition("const", unknown.name)]
        return next(self._by_role(key)).additions

    def _meanings(self, key: str) -> Iterator[Meaning]:
        unknown = self._unknowns[key]
        if unknown.role is Role.RELATION and unknown.pattern:
            yield self._as_judgement(unknown)
        elif unknown.pattern:
            yield from self._as_mixfix(key)
        elif unknown.role is Role.ATOM:
            kinds = [self._as_metavariable(key), self._as_constant(key)]
            if not self._is_metavariable(key) or self._is_likely_constant(key):
                kinds.reverse()
            firsts = [next(kind) for kind in kinds]
            yield from (*firsts, *kinds[0], *kinds[1])
        else:
            if unknown.role is Role.OPERATOR:
                yield from self._as_call_in_sort(key)
            yield from self._by_role(key)

    def _by_role(self, key: str) -> Iterator[Meaning]:
        unknown, scope = self._unknowns[key], self._scope
        name, role = unknown.name, unknown.role
        applied = f"{name}({', '.join([HOLE] * unknown.arity)})"
        if role is Role.NAT_PARAMETER:
            yield self._ranging(key, habits.numbers(scope))
        elif role is Role.PARAMETER:
            stated = [use.within for use in self._uses[key] if use.within]
            yield from (self._ranging(key, each) for each in stated[:1] or self._sets_for(key))
        elif role is Role.SET:
            yield Meaning(f"Declare the set `{name}`", [Addition("set", name)])
        elif role is Role.RELATION:
            yield from self._as_relation(unknown)
        else:
            others = {Role.OPERATOR: Role.FUNCTION, Role.FUNCTION: Role.OPERATOR}
            for kind in filter(None, (role, others.get(role))):
                keyword, what = (
                    ("op", "an operator") if kind is Role.OPERATOR else (kind.value, f"a {kind.value}")
                )
                yield _declaring(applied, what, [Addition(keyword, applied)])

    def _as_relation(self, unknown: Unknown) -> Iterator[Meaning]:
        name, scope = unknown.name, self._scope
        if not unknown.arity:
            yield Meaning(f"Declare the relation `{name}`", [Addition("relation", name)])
            return
        texts = "\n".join(each.text for each in self._draft.invalid)
        found = re.search(rf"_{re.escape(name)}\(([^()]*)\)", texts)
        indices = [each.strip() for each in found[1].split(",")] if found else []
        sets, additions = [], []
        for index in (indices + [""] * unknown.arity)[: unknown.arity]:
            entry = scope.lookup(index) if index else None
            is_known = entry and entry.sort.name in scope.sorts
            sets.append(
                entry.sort.name if entry and is_known else self._sets_for(undecorated(index) or "a")[0]
            )
            additions += [] if sets[-1] in scope.sorts else [Addition("set", sets[-1])]
        family = f"{name}({', '.join(sets)})"
        yield Meaning(f"Declare the relation `{family}`", [*additions, Addition("relation", family)])

    def _judgement(self, unknown: Unknown, holes: Sequence[str]) -> Addition:
        name = self._judgement_name(unknown)
        rest = iter(holes)
        return Addition(
            "judgement", f"{name}: {' '.join(next(rest) if p == HOLE else p for p in unknown.pattern)}"
        )

    def _judgement_name(self, unknown: Unknown) -> str:
        scope = self._scope
        checked = [w.text for d in self._draft.invalid if d.keyword == "check" for w in d.mentions]
        usual = "final" if unknown.pattern.count(HOLE) == 1 else _JUDGEMENT_NAMES.get(unknown.name, "step")
        names = [*sorted(checked, key=lambda name: name != usual), usual]
        names += [f"{usual}{n}" for n in range(2, len(scope.relations) + len(scope.sites) + 3)]
        return next(name for name in names if name not in scope.relations and name not in scope.sites)

    def _as_judgement(self, unknown: Unknown) -> Meaning:
        columns = self._places.columns(self._judgement_name(unknown))
        columns += [[]] * (unknown.pattern.count(HOLE) - len(columns))
        holes, additions = self._holes(columns, None)
        judgement = self._judgement(unknown, holes)
        return Meaning(f"Declare `{judgement}`", [*additions, judgement])

    def _sets_for(self, letter: str) -> list[str]:
        scope = self._scope
        own = habits.by_likelihood(letter, [name for name in scope.sorts if name != NAT.name], scope)
        sets = own[:_MOST_SORTS] or [habits.new_set(letter, scope)]
        is_number = letter in habits.NUMBERS and not set(own) & set(habits.unused(scope))
        return [habits.numbers(scope), *sets] if is_number else [*sets, habits.numbers(scope)]

    def _ranging(self, letter: str, within: str) -> Meaning:
        additions = habits.declared(letter, within, self._scope)
        kind = "variable" if additions[-1].keyword == "var" else "parameter"
        return _declaring(letter, f"a {kind} in `{within}`", additions)

    def _sorts_wanted(self, places: Sequence[Place]) -> list[str]:
        """Gives the sorts and sets that would do in all these places: those that are asked for first."""
        scope, asked = self._loose, [place.wanted for place in places if place.wanted]
        named = [
            sort
            for name in (*habits.ranges(scope), habits.numbers(scope))
            if (sort := scope.sort_named(name))
        ]
        fitting = [s for s in named if all(any(is_subsort(s, w) for w in wanted) for wanted in asked)]
        exact = [sort for wanted in asked for sort in wanted if sort in fitting]
        beside = [sort for sort in self._places.beside(places) if sort in fitting]
        return list(dict.fromkeys(sort.name for sort in (*exact, *beside, *(fitting if asked else ()))))

    def _as_metavariable(self, key: str) -> Iterator[Meaning]:
        scope, places = self._scope, self._places.of(key)
        wanted, free = self._sorts_wanted(places), habits.unused(scope)
        plain = _declaring(key, "a variable", [Addition("var", key)])
        if scope.declared_sorts:
            sorts = wanted or habits.by_likelihood(key, habits.ranges(scope), scope)
            is_number = key in habits.NUMBERS and habits.numbers(scope) in wanted
            hinted = [s for s in sorts if habits.is_initial(key, s) and s in free]
            ranked = dict.fromkeys([*hinted, *([habits.numbers(scope)] * is_number), *sorts])
            yield from (self._ranging(key, sort) for sort in list(ranked)[:_MOST_SORTS])
            yield plain
            return
        is_plain = self._is_likely_plain(key, has_set=bool(wanted))
        sets = dict.fromkeys([*(wanted if key not in habits.NUMBERS else ()), *self._sets_for(key)])
        parameters = [self._ranging(key, each) for each in sets]
        yield from [plain, *parameters] if is_plain else [parameters[0], plain, *parameters[1:]]

    def _is_likely_plain(self, key: str, *, has_set: bool) -> bool:
        """In a file without sorts, tells a variable from a parameter."""
        scope, free = self._scope, habits.unused(self._scope)
        plain = [name for name, entry in scope.names.items() if entry.kind is Kind.VARIABLE]
        if (
            any(habits.are_neighbours(key, name) for name in plain)
            and key not in habits.ACTIONS + habits.NUMBERS
        ):
            return True
        if plain and any(not scope.sorts[name].named for name in free):
            return False
        if key in habits.ACTIONS:
            is_label = any(place.is_label for place in self._places.of(key))
            return not is_label and not ((has_set or free) and self._is_undecorated(key))
        return key in "xyzPQ" or not (key in habits.NUMBERS or any(habits.is_initial(key, s) for s in free))

    def _is_undecorated(self, key: str) -> bool:
        return all(use.name == key for use in self._uses[key])

    def _is_likely_constant(self, key: str) -> bool:
        """A letter such as `a` is one where nothing would give it a value, or where it alone takes steps."""
        scope, places = self._scope, self._places.of(key)
        free = [
            name for name in habits.unused(scope) if not (name in scope.sorts and scope.sorts[name].is_finite)
        ]
        if key not in _CONSTANT_LETTERS or not self._is_undecorated(key) or free or scope.declared_sorts:
            return False
        has_value = {place.rule for place in places if place.gives_a_value}
        if any(place.rule not in has_value for place in places):
            return True
        is_operand = any(p.is_label or (p.parent and p.parent.term.name in self._mixfix) for p in places)
        takes_steps = any(place.is_source and place.root.is_in_conclusion for place in places)
        return key != "e" and (takes_steps or not is_operand)

    def _as_constant(self, key: str) -> Iterator[Meaning]:
        scope, name = self._scope, self._unknowns[key].name
        wanted = self._sorts_wanted(self._places.of(key) or self._places.of(name))
        new = [each.text for each in self._draft.added if each.keyword == "set"]
        found = []
        for sort in sorted(wanted, key=lambda sort: sort not in new)[:_MOST_SORTS]:
            if sort in scope.declared_sorts and not scope.sites[sort].declaration.mentions:
                found.append(_adding(name, f"the sort `{sort}`", Addition("production", name, sort)))
            elif sort in scope.sorts and sort != NAT.name:
                found.append(_adding(name, f"the set `{sort}`", Addition("member", name, sort)))
        is_at_home = scope.declared_sorts or any(
            sort in new or scope.sorts[sort].is_finite for sort in wanted if sort in scope.sorts
        )
        found.insert(
            len(found) if is_at_home else 0, _declaring(name, "a constant", [Addition("const", name)])
        )
        yield from found

    def _homes(self, symbol: str) -> list[str]:
        """Gives the sorts that a new operator may belong to."""
        scope, places = self._scope, self._places.of(symbol)
        outer: list[Place] = []
        for place in places:
            while not place.wanted and place.parent and place.parent.term.name in self._unknowns:
                place = place.parent
            outer.append(place)
        asked = [sort.name for place in outer for sort in place.wanted]
        sorts = [*self._sorts_wanted(outer), *asked] or list(reversed(scope.declared_sorts))
        homes = [s for s in sorts if s in scope.declared_sorts and not scope.sites[s].declaration.mentions]
        return list(dict.fromkeys(homes))[:_MOST_SORTS]

    def _sort_of(self, term: Term, home: str | None) -> Sort | None:
        if isinstance(term, Var) and (settled := self._letters.get(undecorated(term.name))):
            return self._loose.sort_named(settled) or (INT if settled == INT.name else ConstantSet(settled))
        if term.sort is not TERM:
            return term.sort
        if isinstance(term, Var) or term.name.strip() in self._unknowns or term.name in self._unknowns:
            return None
        sorts = [sort for sort in self._loose.declared_sorts.values() if self._fitting.fits(term, sort)]
        return next((sort for sort in sorts if sort.name == home), _widest(sorts, sorts))

    def _holes(self, columns: Sequence[Sequence[Term]], home: str | None) -> tuple[list[str], list[Addition]]:
        """Names a hole for each column of operands, by a variable of a sort that holds them all."""
        letters = habits.letters(self._scope) | self._letters
        plain = [name for name, entry in self._scope.names.items() if entry.kind is Kind.VARIABLE]
        plain += [key for key in self.of if self.of[key][0].additions[-1].keyword == "var"]
        holes: list[str] = []
        additions = []
        for column in columns:
            sorts = [sort for term in column if (sort := self._sort_of(term, home))]
            widest = _widest([*sorts, *self._loose.declared_sorts.values()], sorts) if sorts else None
            within = widest.name if widest else home
            written = [undecorated(t.name) for t in column if isinstance(t, Var) and t.name[0] != HOLE]
            own = [name for name in (*written, *letters, *plain) if letters.get(name) == within]
            holes.append(own[0] if own else within or "term")
            additions += [] if own or within else [Addition("var", "term")]
        counts, seen = Counter(holes), Counter[str]()
        for n, hole in enumerate(holes):
            seen[hole] += 1
            if counts[hole] > 1 and hole not in habits.ranges(self._scope):
                holes[n] = f"{hole}{seen[hole]}"
        return holes, additions

    def _operands(self, symbol: str, arity: int, home: str) -> list[str]:
        terms = [place.term for place in self._places.of(symbol) if len(place.term.children) == arity]
        return self._holes([[term.children[n] for term in terms] for n in range(arity)], home)[0]

    def _as_call_in_sort(self, key: str) -> Iterator[Meaning]:
        for home in self._homes(key):
            production = f"{key}({', '.join(self._operands(key, self._unknowns[key].arity, home))})"
            yield _adding(production, f"the sort `{home}`", Addition("production", production, home))

    def _as_mixfix(self, key: str) -> Iterator[Meaning]:
        unknown, homes = self._unknowns[key], self._homes(key)
        others = [mixfix for name, mixfix in self._mixfix.items() if name != key]
        likeliest = self._mixfix[key]
        choices = [likeliest, *(each for each in readings(unknown.pattern, others)[1:] if each != likeliest)]
        pairs = [(each, home) for home in homes[:1] for each in choices] + [(likeliest, h) for h in homes[1:]]
        seen = set()
        for mixfix, home in pairs or [(each, "") for each in choices]:
            shown = groupings(mixfix, others)
            how = f", grouping as {listed(shown)}" if shown else ""
            if home:
                title = f"Add `{unknown.shown}` to the sort `{home}`{how}"
                detail = how if home == homes[0] else f", with `{unknown.shown}` in the sort `{home}`"
            else:
                title, detail = f"Declare `{unknown.shown}` as an operator{how}", how
            if title not in seen:
                seen.add(title)
                yield Meaning(
                    title, [self._as_production(mixfix, home) if home else _as_operator(mixfix)], detail
                )

    def _as_production(self, mixfix: Mixfix, home: str) -> Addition:
        holes = self._operands(mixfix.symbol, mixfix.arity, home)
        parts = [
            f'"{part}"' if part in ("|", "□") or self._scope.lookup(part) else part for part in mixfix.parts
        ]
        said = ", ".join(filter(None, (attributes(mixfix, in_production=True), self._binds(mixfix, holes))))
        return Addition("production", filled(parts, holes) + (f" [{said}]" if said else ""), home)

    def _binds(self, mixfix: Mixfix, holes: Sequence[str]) -> str:
        """`λx.e` binds its name in its last operand. So does `a?x.P`, in a file that has other binders."""
        first = mixfix.tokens[0]
        is_input = first == "?" and mixfix.arity == 3 and self._scope.has_binders
        if not is_input and (first not in _BINDING_WORDS or mixfix.open_left or mixfix.arity < 2):
            return ""
        name = holes[1 if is_input else 0]
        within = (habits.letters(self._scope) | self._letters).get(undecorated(name))
        sort = self._scope.sort_named(within) if within else TERM
        is_a_name = sort is None or not (
            isinstance(sort, GrammarSort) or sort is TERM or sort.is_finite or is_numeric(sort)
        )
        return f"binds {name} in {holes[-1]}" if is_a_name else ""


def _declaring(name: str, what: str, additions: Sequence[Addition]) -> Meaning:
    return Meaning(f"Declare `{name}` as {what}", additions, f", with `{name}` as {what}")


def _adding(name: str, home: str, addition: Addition) -> Meaning:
    return Meaning(f"Add `{name}` to {home}", [addition], f", with `{name}` in {home}")


def _widest(candidates: Sequence[Sort], sorts: Sequence[Sort]) -> Sort | None:
    return next((each for each in candidates if all(is_subsort(sort, each) for sort in sorts)), None)


def _weakness(unknown: Unknown) -> int:
    return _STRENGTH.index(unknown.role) if unknown.role in _STRENGTH else len(_STRENGTH)


def _as_operator(mixfix: Mixfix) -> Addition:
    return Addition("op", f'"{" ".join(mixfix.parts)}" {attributes(mixfix, in_production=False)}'.strip())
