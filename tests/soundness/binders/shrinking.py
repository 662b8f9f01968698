"""Cuts a specification with binders down for as long as a trial still has the same complaint.

`python -m tests.soundness.binders.shrinking SEED` prints the result.
"""

import re
import sys

from tests.soundness.binders import generator
from tests.soundness.binders.terms import OPERATORS, is_compound
from tests.soundness.binders.tree import Formula, text
from tests.soundness.binders.trials import complaints_about

_LISTS = ("operators", "equations", "rules", "premises", "conditions")


def _smaller(thing, may_drop=False):
    """Gives copies with one rule, premise, condition or equation less, or with a smaller term."""
    if may_drop:
        yield from (thing[:n] + thing[n + 1 :] for n in range(len(thing)))
    elif is_compound(thing) and (thing[0] in OPERATORS or thing[0] == "subst"):
        yield from thing[1:]
    if is_compound(thing):
        for n, part in enumerate(thing):
            yield from ((*thing[:n], less, *thing[n + 1 :]) for less in _smaller(part))
    elif isinstance(thing, tuple):
        for name in thing._fields if type(thing) is Formula else reversed(thing._fields):
            yield from (
                thing._replace(**{name: less}) for less in _smaller(getattr(thing, name), name in _LISTS)
            )


def main(seed):
    def complaints(specification, *, disguise):
        try:
            return complaints_about(specification, seed, disguise=disguise)
        except Exception as error:
            return [repr(error)]

    def gist(complaint):
        return re.split(r"[:`]", complaint)[0]

    specification = generator.specification(seed)
    first = gist(complaints(specification, disguise=True)[0])
    disguise = first.startswith("renaming")

    def is_still_wrong(less):
        return first in map(gist, complaints(less, disguise=disguise))

    while less := next(filter(is_still_wrong, _smaller(specification)), None):
        specification = less
    print(text(specification), *complaints(specification, disguise=disguise), sep="\n")


if __name__ == "__main__":
    main(int(sys.argv[1]))
