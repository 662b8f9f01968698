"""The paper's dyadic transformations and projections.

Each turns a transition into a pair of an origin and a destination. A property of the rules is then finite
branching of the transformed rules, so that one theorem serves for all twelve.

    transition                  x + y --a--> x'
    under D4, image finite      (x + y, a) → x'
    under D1 π1, initials       x + y → a

The two sides of a transformed formula are its *dyadic source* and its *dyadic target*. A family's index stays
in the dyadic source, since a property is meant for each fixed index.

Binders are shown as they are written. For rules with binders, the format is therefore only a way to read
them, and each verdict has a proof of its own.
"""

from tss.core.binders import with_binders_shown
from tss.core.formulas import ANYTHING, LABEL, SOURCE, TARGET, indices_of
from tss.core.properties import Property
from tss.core.terms import App, tuple_of


def dyadic_source(formula: App, prop: Property) -> App:
    """The result has the relation's symbol, and as arguments the indices and then the origin's parts."""
    formula = with_binders_shown(formula)
    return App(formula.symbol, indices_of(formula) + tuple([formula.args[part] for part in prop.origin]))


def dyadic_target(formula: App, prop: Property) -> App:
    formula = with_binders_shown(formula)
    return tuple_of([formula.args[part] for part in prop.destination])


def any_formula_from(source: App, prop: Property) -> App:
    """Gives a pattern for the transitions that have this dyadic source."""
    index_count = len(source.args) - len(prop.origin)
    indices, origin = source.args[:index_count], source.args[index_count:]
    known = dict(zip(prop.origin, origin, strict=True))
    parts = [known.get(part, ANYTHING) for part in (SOURCE, LABEL, TARGET)]
    return App(source.symbol, (*indices, *parts))
