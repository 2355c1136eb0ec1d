"""Batches that are kept for many passes, since making them costs more than reading them."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

from climrisk_dagster.models.loan_batches import Borrowers
from climrisk_dagster.process import progress

_MOST_BYTES_HELD = 2**28
_USUAL_PASSES = 20  # of a reverse stress, which cannot know how many it will need


class Spool:
    def __init__(self, file: IO[bytes], books: Iterable[Borrowers]) -> None:
        self._file = file
        self._count = 0
        self._passes = 0
        for book in books:
            pickle.dump(book, file, pickle.HIGHEST_PROTOCOL)
            self._count += 1
            progress(0, 1)  # reading the books is only the start

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Borrowers]:
        self._file.seek(0)
        for number in range(self._count):
            whole = max(_USUAL_PASSES, self._passes + 1) * self._count
            progress(self._passes * self._count + number, whole)
            yield pickle.load(self._file)
        self._passes += 1


@contextmanager
def spooled(books: Iterable[Borrowers]) -> Iterator[Spool]:
    """Keep these batches in memory, or those of a large bank in a temporary file."""
    with tempfile.SpooledTemporaryFile(_MOST_BYTES_HELD) as file:
        yield Spool(file, books)
