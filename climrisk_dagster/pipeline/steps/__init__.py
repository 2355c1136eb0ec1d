"""The Python steps, a module for each book or topic. Each lists its functions in ``STEPS``.

That is empty in a module which only serves the others.
"""
