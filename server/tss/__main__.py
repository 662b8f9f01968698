"""`python -m tss` is the `tss` command."""

from tss.cli.main import main

main()
