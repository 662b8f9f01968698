"""What a trial asks of the side that judges tss."""

from tests.soundness.enumerator import Enumerator, meanings_for
from tests.soundness.replayer import Replayer
from tests.soundness.samples import OTHERS, growing_terms


class Judge:
    """It judges a file by the rules that tss parsed. `calculi.judge` has one with rules of its own."""

    enumerator_class, replayer_class = Enumerator, Replayer

    def __init__(self, unit, others=OTHERS):
        self.unit, self.others = unit, others
        self.rules = unit.specification.rules
        self.meanings = meanings_for(self.rules)

    def enumerator(self, bound, work, meaning):
        return self.enumerator_class(self.rules, bound, self.others, work, meaning)

    def replayer(self, meaning):
        return self.replayer_class(self.rules, meaning, self.others)

    def growing_terms(self, bound):
        """Gives the closed terms to start from. A larger bound gives these and more."""
        return growing_terms(self.unit, bound)

    def as_parsed(self, rule):
        return rule

    def given_terms(self):
        """Gives the closed terms that the rules can come by without writing them."""
        return set()
