"""Settings that are keyed by a name from the user's tables."""

from collections.abc import Iterable

from climrisk_dagster._files import suggest
from climrisk_dagster.tables._findings import Finding


def unmatched(setting: str, keys: Iterable[str], known: Iterable[str]) -> list[Finding]:
    """A warning for each key that is, in any case, none of the names."""
    names = set(known)
    folded = {name.lower() for name in names}
    return [
        Finding(key, "unused_setting", f"{setting} names nothing here. {suggest(key, names)}")
        for key in keys
        if key.lower() not in folded
    ]
