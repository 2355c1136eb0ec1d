"""What a run prints of each book.

Each module names its ``BOOK``, and has ``print_results(db, settings)`` and ``print_coverage(db)``.
"""
