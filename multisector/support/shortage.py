"""Tell that an error comes from a lack of memory or of room for a file, however a library has wrapped it."""

from __future__ import annotations

import errno
import mmap
import re
from collections.abc import Iterator

from multisector.support.errors import InputError

_NO_MEMORY = re.compile(
    r"MemoryError|bad_alloc|bad allocation|memory allocation (of \d+ bytes |still )?failed|not enough memory"
    r"|cannot allocate memory|failed to map segment|memory ?limit|paging file is too small",
    re.IGNORECASE,
)
"""In the words of Python, C++, Rust, OpenBLAS, Ipopt, the loader of libraries, HiGHS and Windows."""
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def lacks_memory(error: BaseException | None) -> bool:
    return any(
        isinstance(cause, MemoryError)
        or (isinstance(cause, OSError) and cause.errno == errno.ENOMEM)
        or (not isinstance(cause, InputError) and _NO_MEMORY.search(str(cause)))
        for cause in _causes(error)
    )


def lack_of_room(error: BaseException) -> OSError | None:
    """The error of a full disk or a limit on the size of files, if one lies behind `error`."""
    for cause in _causes(error):
        if isinstance(cause, OSError) and (cause.errno in _NO_ROOM or "No usable temporary" in str(cause)):
            return cause
    return None


def has_room(megabytes: int) -> bool:
    """Whether the system would give this much more memory. None of it is touched."""
    try:
        mmap.mmap(-1, megabytes * 2**20).close()
    except (OSError, MemoryError):
        return False
    return True


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    for _ in range(50):  # a chain can be a circle
        if error is None:
            return
        yield error
        error = error.__cause__ or error.__context__
