"""The Python steps, a module for each book or topic. Each lists its functions in ``STEPS``."""
