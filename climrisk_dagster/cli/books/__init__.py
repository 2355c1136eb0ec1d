"""What a run prints of each book.

Each module names its ``BOOK``, and has ``print_results(db, settings)`` and ``print_coverage(db)``.
One that prints an analysis which can be left out names it in ``ANALYSIS``.
"""
