"""What a run prints of the carbon tax on the corporate book."""

from functools import partial

from climrisk_dagster.cli._tax import print_tax, print_tax_coverage

BOOK, ANALYSIS = "corporate", "carbon_tax"
print_results = partial(print_tax, book=BOOK)
print_coverage = partial(print_tax_coverage, book=BOOK)
