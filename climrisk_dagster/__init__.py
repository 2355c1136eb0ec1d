"""Climate credit-risk stress testing.

The public Python interface is ``models``, ``settings``, ``definitions`` and ``errors``. Any module
or name that starts with an underscore is private and may change.
"""

__version__ = "0.1.0"
