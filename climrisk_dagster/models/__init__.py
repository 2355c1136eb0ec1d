"""The mathematics, as functions on arrays. Nothing here knows of Dagster, DuckDB or files.

Probabilities and ratios are fractions, rates are continuous, and volatilities are yearly. Arguments
broadcast as in NumPy. NaN gives NaN, and a value outside its domain raises ``ValueError``.
"""
