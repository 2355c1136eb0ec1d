"""The example's books beside the corporate one.

Each module has ``tables()``, its input tables by name; ``SETTINGS``, a value and a remark for each
dotted key that it sets; and ``NOTE``, its paragraph of the example's README.
"""
