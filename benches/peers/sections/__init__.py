"""Each section takes a `Bench` and a `Report`, and its docstring opens its part of the report."""
