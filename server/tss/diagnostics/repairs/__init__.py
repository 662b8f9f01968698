"""Finds what the author of a faulty rule probably meant, and tries it before it is offered.

| Module | Job |
|---|---|
| `sketch` | A rule as lines of text with slots for its variables, which is cheap to vary |
| `oddness` | How unlike a sound rule, and unlike the rules round it, a sketch is |
| `guesses` | The small changes to a rule, each with the oddness that it takes away |
| `trial` | What becomes of the file when a fix is applied |
| `complaints` | Where each kind of diagnostic looks for the slip, and when it is satisfied |
| `choice` | Which fixes are tried, which are offered, and in what order |
"""
