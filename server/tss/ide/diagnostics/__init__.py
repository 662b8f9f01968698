"""One module for each kind of diagnostic: its manual entry, its message and its fixes."""
