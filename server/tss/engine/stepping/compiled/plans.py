"""Puts the premises and conditions of a rule in an order in which each has the values that it needs.

    e ↝ e' / h --> h'    where h = E[e], h' = E[e']

With `h` given, the plan is to split it, to run the premise, and to fill the context. The first of these that
is possible always comes next:

1. a side condition that can be decided, or that gives variables their one value;
2. a negative premise, or a positive one, whose inputs are known;
3. a call that only the conclusion needs, so that it is not evaluated for a rule whose premises fail;
4. a choice: of a split, of an element of a set, or of a member of a small sort, or of a name;
5. a question to the solver. If that leaves a variable open, the rule does not run forward.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

from tss.core.binders import is_binder_call
from tss.core.conditions import Computed, Condition, Definition, Denial, Equation, Linear, Test, terms_in
from tss.core.formulas import SOURCE, indices_of, is_transition
from tss.core.functions import Builtin, DefinedFunction, calls_in
from tss.core.rules import Rule
from tss.core.signature import all_members
from tss.core.sorts import TERM, ConstantSet, Sort
from tss.core.substitution import fresh
from tss.core.terms import App, Member, Term, Var, variables_of
from tss.engine.stepping.compiled import checks, loops, name_stages, stages
from tss.engine.stepping.compiled.building import builder, row_builder
from tss.engine.stepping.compiled.environments import Environments
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.compiled.known import Args, Builder, Check, Known, Values
from tss.engine.stepping.compiled.openings import is_only_substituted_for, names_bound_by
from tss.engine.stepping.compiled.orbits import Orbits
from tss.engine.stepping.compiled.patterns import RowMatcher, matcher, row_matcher
from tss.engine.stepping.compiled.stages import Procedure, Stage, Work
from tss.solver.clauses import denial

_MOST_CHOICES = 200
"""Variables of finite sorts are tried value by value, if a rule has no more such choices than this."""

Places: TypeAlias = tuple[int, ...]
"""The numbers of those arguments of a formula that are its inputs."""
_Link: TypeAlias = Callable[[Stage], Stage]
"""Makes a stage, given the one that follows it."""


class Machine(NamedTuple):
    """What the compiled rules run on."""

    procedure: Callable[[App, Places, int | None], Procedure]
    """Given a number, the procedure stops when it has found that many results."""
    sorts_of: Callable[[App], Sequence[Sort]]
    """Gives the sorts of the arguments of every true formula with this one's symbol."""
    functions: Functions
    work: Work
    orbits: Orbits
    environments: Environments
    fired: Callable[[Rule, Values], None] | None
    renamed: Callable[[App, Mapping[Member, Member]], None] | None


class CompiledRule(NamedTuple):
    matches: RowMatcher
    run: Stage


def compiled_rule(rule: Rule, places: Places, machine: Machine, most: int | None) -> CompiledRule:
    """The inputs that it is given must be of the sorts that `sorts_of` says."""
    known, sorts = Known(machine.functions.names), machine.sorts_of(rule.conclusion)
    inputs, outputs = _parted(rule.conclusion, places)
    if not all(term.plain for term in inputs):
        return CompiledRule(lambda args, values: True, stages.giving_up)
    matches = row_matcher(inputs, [sorts[n] for n in places], known)
    conditions = (*rule.conditions, *(c for premise in rule.premises for c in premise.conditions))
    if not rule.is_simple or any(isinstance(condition, Definition | Test) for condition in conditions):
        return CompiledRule(matches, stages.giving_up)
    premises = [premise.formula for premise in rule.premises if premise.positive]
    denials = [denial(premise) for premise in rule.premises if not premise.positive]
    keys = machine.environments.mere_keys(rule) if machine.orbits.sets else []
    matched = list(known.sorts)
    plan = _Plan(premises, [*rule.conditions, *denials], rule.variables, outputs, known, machine, most, keys)
    if not (most or machine.fired) and (steps := plan.steps()) and loops.suits_loops(steps, outputs):
        return CompiledRule(matches, loops.as_loops(matched, steps, outputs, machine.work))
    build = row_builder(outputs, known, machine.functions.compiled)
    last = stages.concluding(build, machine.work)
    if most:
        last = stages.stopping_at(most, last)
    if plan.chooses_names:
        given = row_builder(inputs, known, machine.functions.compiled)
        last = name_stages.watching_for_new_names(given, build, machine.orbits, last)
    if machine.fired:
        last = stages.reporting(_readers(rule.variables, known), partial(machine.fired, rule), last)
    return CompiledRule(matches, plan.leading_to(last))


def _parted(formula: App, places: Places) -> tuple[list[Term], list[Term]]:
    return [formula.args[n] for n in places], [arg for n, arg in enumerate(formula.args) if n not in places]


def _joined(formula: App, places: Places, inputs: Args, outputs: Args) -> App:
    """This undoes `_parted`, for an instance of the formula."""
    given, found = iter(inputs), iter(outputs)
    return App(
        formula.symbol, tuple([next(given if n in places else found) for n in range(len(formula.args))])
    )


def _readers(variables: Iterable[Var], known: Known) -> dict[Var, Builder]:
    return {variable: known.reader(variable) for variable in variables if variable in known.sorts}


class _Plan:
    """Meets some premises and conditions, and gives `wanted` their values. All that is added to `known`."""

    def __init__(
        self,
        premises: Iterable[App],
        conditions: Iterable[Condition],
        wanted: Sequence[Var],
        outputs: Sequence[Term],
        known: Known,
        machine: Machine,
        most: int | None = None,
        mere_keys: Sequence[Term] = (),
    ) -> None:
        self._premises, self._conditions = list(premises), [_uniform(c) for c in conditions]
        self._wanted, self._known, self._machine = wanted, known, machine
        self._calls = machine.functions.compiled
        self._outputs, self._most, self._mere_keys = outputs, most, mere_keys
        self._choices = 1
        self.chooses_names = False
        self._links: list[_Link] = []
        self._steps: list[loops.Step] = []
        while self._premises or self._conditions or self._unknown(wanted):
            if not (self._add_condition() or self._add_premise() or self._add_choice() or self._add_name()):
                self._add_question()

    def leading_to(self, last: Stage) -> Stage:
        for link in reversed(self._links):
            last = link(last)
        return last

    def steps(self) -> list[loops.Step] | None:
        """Describes the plan, if it has nothing but positive premises and checks."""
        return self._steps if len(self._steps) == len(self._links) else None

    def _add_check(self, check: Check, variables: Sequence[Var], *, has_calls: bool = False) -> None:
        """A check that follows a premise meets the same values often, so what its calls came to is kept."""
        is_repeated = has_calls and any(isinstance(step, loops.Proving) for step in self._steps)
        outcomes = self._machine.functions.table_of_outcomes() if is_repeated else None
        self._links.append(partial(stages.checking, check))
        self._steps.append(loops.Checking(check, variables, outcomes))

    def _unknown(self, variables: Iterable[Var]) -> list[Var]:
        return [variable for variable in variables if variable not in self._known.sorts]

    def _add_condition(self) -> bool:
        can_wait = any(self._places_known(premise) is not None for premise in self._premises)
        needed = self._needed_early() if can_wait else set()
        urgent = [
            condition
            for condition in self._conditions
            if not can_wait or not _is_implicit(condition) or needed.intersection(condition.variables)
        ]
        plain = [c for c in urgent if not isinstance(c, Denial)]
        for condition in (*(c for c in plain if self._known.has(c)), *plain):
            if (check := self._check(condition)) is not None:
                self._conditions.remove(condition)
                self._add_check(check, condition.variables, has_calls=_calls_equations(terms_in(condition)))
                return True
        ready = next((c for c in urgent if isinstance(c, Denial) and self._known.has(c)), None)
        if ready is not None:
            self._conditions.remove(ready)
            self._links.append(partial(stages.denying, self._attempt_against(ready)))
        return ready is not None

    def _needed_early(self) -> set[Var]:
        """Gives the variables that a premise or a written condition is still waiting for."""
        written = [condition for condition in self._conditions if not _is_implicit(condition)]
        return set(self._unknown(variables_of((*self._premises, *written))))

    def _check(self, condition: Linear | Computed) -> Check | None:
        """Gives None if the condition leaves a variable more than one value, or may do."""
        known, unknown = self._known, self._unknown(condition.variables)
        if isinstance(condition, Linear):
            if len(unknown) == 1 and condition.sign == "=":
                return checks.solving_for(unknown[0], condition, known)
            return None if unknown else checks.comparing(condition)
        if not unknown:
            each = [self._limited(checks.truth(a, known, self._calls), a) for a in condition.alternatives]
            return checks.any_of(each)
        for pattern, term in _equated(condition):
            if pattern.plain and known.has(term):
                return self._limited(
                    checks.assigning(pattern, term, known, self._calls), Equation(pattern, term)
                )
            if is_binder_call(pattern) and all(map(known.has, (term, *names_bound_by(pattern)))):
                call = pattern.with_children(tuple([self._as_pattern(arg) for arg in pattern.args]))
                return self._limited(checks.opening(call, term, known, self._calls), Equation(call, term))
        return None

    def _limited(self, check: Check, alternative: Equation | Test) -> Check:
        if _calls_equations(alternative.terms):
            return self._machine.functions.as_one_evaluation(check)
        return check

    def _attempt_against(self, denied: Denial) -> Stage:
        premises = [] if denied.formula is None else [denied.formula]
        plan = _Plan(premises, denied.conditions, (), (), self._known.without(denied.local), self._machine)
        return plan.leading_to(stages.succeeding)

    def _places_known(self, premise: App) -> Places | None:
        """A transition needs its source and makes use of its indices. A predicate needs all its arguments."""
        everything = range(len(premise.args))
        if not is_transition(premise):
            return tuple(everything) if self._known.has(premise) else None
        if not self._known.has(premise.args[SOURCE]):
            return None
        return (*(n for n in everything[:SOURCE] if self._known.has(premise.args[n])), everything[SOURCE])

    def _add_premise(self) -> bool:
        ready = [premise for premise in self._premises if self._places_known(premise) is not None]
        if not ready:
            return False
        known, machine = self._known, self._machine
        indexed = (p for p in ready if not is_transition(p) or all(map(known.has, indices_of(p))))
        premise = next(indexed, ready[0])
        self._premises.remove(premise)
        places, sorts = self._places_known(premise) or (), machine.sorts_of(premise)
        inputs, outputs = _parted(premise, places)
        for term, sort in zip(inputs, [sorts[n] for n in places], strict=True):
            if not known.implies(term, sort):
                self._add_check(checks.fitting(term, sort, known, self._calls), term.variables)
        build, before = row_builder(inputs, known, self._calls), self._values_known()
        patterns = [self._as_pattern(term) for term in outputs]
        found_sorts = [sort for n, sort in enumerate(sorts) if n not in places]
        matches = row_matcher(patterns, found_sorts, known)
        if machine.orbits.sets:
            self._links.append(partial(self._proving_up_to_names, premise, places, build, matches, before))
        else:
            procedure = machine.procedure(premise, places, None)
            self._links.append(partial(stages.proving, procedure, build, matches, machine.work))
            self._steps.append(loops.Proving(procedure, inputs, patterns, found_sorts))
        return True

    def _proving_up_to_names(
        self, premise: App, places: Places, inputs: Builder, matches: RowMatcher, before: Builder, then: Stage
    ) -> Stage:
        machine, most = self._machine, self._most

        def report(given: Args, outputs: Args, renaming: Mapping[Member, Member]) -> None:
            if machine.renamed:
                machine.renamed(_joined(premise, places, given, outputs), renaming)

        link = partial(
            name_stages.proving,
            inputs,
            matches,
            before,
            machine.orbits,
            self._known.names,
            report,
            machine.work,
            then,
        )
        every = machine.procedure(premise, places, None)
        if most is None:
            return link(every)
        return stages.proving_lazily(machine.procedure(premise, places, most), most, every, link, inputs)

    def _values_known(self) -> Builder:
        """A context is left out, since it has no names but those of the term that it was split from."""
        variables = [variable for variable in self._known.sorts if variable not in self._known.contexts]
        return lambda values: tuple([values[variable] for variable in variables])

    def _as_pattern(self, term: Term) -> Term:
        """A term with a power or a call is given a name, and a condition to say what that stands for."""
        if term.plain:
            return term
        name = fresh(Var("_value"))
        self._conditions.insert(0, Computed((Equation(name, term),)))
        return name

    def _add_choice(self) -> bool:
        for condition in [c for c in self._conditions if isinstance(c, Computed)]:
            if (link := self._split(condition) or self._element(condition)) is not None:
                self._conditions.remove(condition)
                self._links.append(link)
                return True
        unknown = self._unknown(variables_of((*self._wanted, *self._premises, *self._conditions)))
        few = (v for v in unknown if self._choices * v.sort.size <= _MOST_CHOICES and self._is_free(v))
        if (variable := next(few, None)) is None:
            return False
        members = all_members(variable.sort)
        self._choices *= len(members)
        matches = matcher(variable, variable.sort, self._known)
        self._links.append(partial(stages.choosing, lambda values: members, matches, self._machine.work))
        return True

    def _add_name(self) -> bool:
        """Chooses a name at which to open a known abstraction, or else for a parameter that is free."""
        orbits = self._machine.orbits
        unknown = self._unknown(variables_of((*self._wanted, *self._premises, *self._conditions)))
        free = ((v, False) for v in unknown if v.sort in orbits.sets and self._is_free(v))
        if (chosen := self._name_to_open_at(unknown) or next(free, None)) is None:
            return False
        (name, is_any_as_good), before = chosen, self._values_known()
        names = name.sort
        assert isinstance(names, ConstantSet)

        def options(values: Values) -> list[Member]:
            return orbits.to_try(names, before(values), is_any_as_good=is_any_as_good)

        matches = matcher(name, names, self._known)
        self._links.append(partial(stages.choosing, options, matches, self._machine.work))
        self.chooses_names = True
        return True

    def _name_to_open_at(self, unknown: Sequence[Var]) -> tuple[Var, bool] | None:
        """It also tells whether any name is as good as another."""
        for condition in [c for c in self._conditions if isinstance(c, Computed)]:
            for call, whole in _equated(condition):
                if not (is_binder_call(call) and self._known.has(whole)):
                    continue
                others = [term for c in self._conditions if c is not condition for term in terms_in(c)]
                uses = (*self._outputs, *self._premises, *others)
                for name in self._unknown(variables_of(names_bound_by(call))):
                    if name.sort in self._machine.orbits.sets:
                        is_a_key = name in self._mere_keys
                        return name, is_a_key or is_only_substituted_for(name, call, unknown, uses)
        return None

    def _is_free(self, variable: Var) -> bool:
        """A variable that a call or a premise will give its value is not worth trying out."""
        outputs = [arg for p in self._premises if is_transition(p) for arg in p.args[SOURCE + 1 :]]
        return not variable.stands_for and variable not in variables_of(outputs)

    def _split(self, condition: Computed) -> _Link | None:
        for filled, whole in _equated(condition):
            if not (isinstance(filled, App) and filled.symbol is Builtin.FILL and self._known.has(whole)):
                continue
            context, filling = filled.args
            if isinstance(context, Var) and not self._known.has(context):
                build = self._builder(whole)
                self._known.sorts[context] = context.sort
                self._known.contexts.add(context)
                matches = matcher(self._as_pattern(filling), TERM, self._known)
                return partial(stages.splitting, build, context, matches, self._machine.work)
        return None

    def _element(self, condition: Computed) -> _Link | None:
        match condition.alternatives:
            case (Test(App(symbol=Builtin.IN, args=(element, collection))),) if self._known.has(collection):
                options = stages.elements(self._builder(collection))
                matches = matcher(self._as_pattern(element), TERM, self._known)
                return partial(stages.choosing, options, matches, self._machine.work)
            case _:
                return None

    def _builder(self, term: Term) -> Builder:
        build = builder(term, self._known, self._calls)
        return build if term.plain else self._machine.functions.as_one_evaluation(build)

    def _add_question(self) -> None:
        """Asks for the inputs of the next premise or, if there is none, for all that is still unknown."""
        if self._premises:
            first = self._premises[0]
            wanted = self._unknown((first.args[SOURCE] if is_transition(first) else first).variables)
        else:
            wanted = self._unknown(variables_of((*self._wanted, *self._conditions)))
        conditions = [condition for condition in self._conditions if not isinstance(condition, Denial)]
        given = _readers(variables_of(conditions), self._known)
        self._links.append(partial(stages.solving, conditions, given, wanted, self._machine.work))
        self._known.sorts |= {variable: variable.sort for variable in wanted}


def _uniform(condition: Condition) -> Linear | Computed | Denial:
    """A bare `Definition` or `Test` in a rule is abstract, so no plan is made for that rule."""
    assert not isinstance(condition, Definition | Test)
    return Computed((condition,)) if isinstance(condition, Equation) else condition


def _calls_equations(terms: Iterable[Term]) -> bool:
    return any(isinstance(call.symbol, DefinedFunction) for term in terms for call in calls_in(term))


def _is_implicit(condition: Condition) -> bool:
    return isinstance(condition, Computed) and condition.is_implicit


def _equated(condition: Computed) -> list[tuple[Term, Term]]:
    """If the condition is one equation, gives its sides both ways round."""
    match condition.alternatives:
        case (Equation(left, right, positive=True),):
            return [(left, right), (right, left)]
        case _:
            return []
