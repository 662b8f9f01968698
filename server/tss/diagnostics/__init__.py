"""Internal. What is underlined, one code to a module, with its manual entry and its fixes."""
