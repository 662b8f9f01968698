"""Cuts a calculus down for as long as a trial still has the same complaint.

`python -m tests.soundness.calculi.shrinking SEED` prints the result.
"""

import sys
from dataclasses import fields, is_dataclass, replace

from tests.soundness import trials
from tests.soundness.calculi import generator
from tests.soundness.enumerator import kind

_LISTS = {"rules", "premises", "conditions", "productions", "functions"}
_LETTERS_COMPARED = 12


def _smaller(thing, may_drop=False):
    """Gives copies with one rule, premise, condition, equation or production less, or a smaller term."""
    if isinstance(thing, dict):
        yield from (
            thing | {key: less} for key, own in thing.items() for less in _smaller(own, may_drop) if less
        )
    elif isinstance(thing, list | tuple):
        if may_drop:
            yield from (thing[:n] + thing[n + 1 :] for n in range(len(thing)))
        for n, item in enumerate(thing):
            yield from (type(thing)([*thing[:n], less, *thing[n + 1 :]]) for less in _smaller(item))
    elif is_dataclass(thing) and kind(thing) not in ("Var", "Member", "Judgement"):
        if kind(thing) == "Either":
            yield from (thing.left, thing.right)
        if kind(thing) in ("App", "Call") and isinstance(thing.symbol, str):
            yield from thing.args
        for name in (field.name for field in reversed(fields(thing))):
            yield from (
                replace(thing, **{name: less}) for less in _smaller(getattr(thing, name), name in _LISTS)
            )


def shrunk(calculus, is_still_wrong):
    while less := next(filter(is_still_wrong, _smaller(calculus)), None):
        calculus = less
    return calculus


def main(seed):
    def complaints(calculus):
        try:
            return trials.complaints_about_calculus(calculus, seed)
        except Exception as error:
            return [repr(error)]

    def gist(complaint):
        return complaint[:_LETTERS_COMPARED], complaint[-_LETTERS_COMPARED // 2 :]

    calculus = generator.calculus(seed)
    first = gist(complaints(calculus)[0])
    calculus = shrunk(calculus, lambda less: first in map(gist, complaints(less)))
    print(generator.text(calculus, seed), *complaints(calculus), sep="\n")


if __name__ == "__main__":
    main(int(sys.argv[1]))
