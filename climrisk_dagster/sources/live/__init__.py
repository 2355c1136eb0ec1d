"""Services that supply input tables. A module for each has ``pull(network, request)``."""
