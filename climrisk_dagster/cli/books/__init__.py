"""What a run prints of each book, but for the carbon tax, which is alike in all that have it.

Each module names its ``BOOK``, and has ``print_results(results)`` and ``print_coverage(results)``.
"""
