"""The dyadic transformations and projections.

A family's index stays in the dyadic source, since a property is meant for each fixed index.
"""

from tss.core.formulas import ANYTHING, LABEL, SOURCE, TARGET
from tss.core.properties import Property
from tss.core.terms import App, tuple_of


def dyadic_source(formula: App, prop: Property) -> App:
    """Has the relation's symbol, and as arguments the indices and then the origin's parts."""
    args = formula.args
    return App(formula.symbol, args[:SOURCE] + tuple([args[part] for part in prop.origin]))


def dyadic_target(formula: App, prop: Property) -> App:
    return tuple_of([formula.args[part] for part in prop.destination])


def any_formula_from(source: App, prop: Property) -> App:
    """A pattern for the transitions that have this dyadic source."""
    indices = len(source.args) - len(prop.origin)
    parts = dict(zip(prop.origin, source.args[indices:], strict=True))
    return App(
        source.symbol, (*source.args[:indices], *(parts.get(p, ANYTHING) for p in (SOURCE, LABEL, TARGET)))
    )
