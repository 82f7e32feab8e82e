"""Keeping the linear algebra on one thread."""

import os
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Inside this, the BLAS libraries that are loaded by now use one thread.

    With more, the last digits of a sum depend on their number, and tuning magnifies those into
    other metal. The matrices are also too small to gain from them.
    """
    if os.environ.get("OPENBLAS_NUM_THREADS") == "1":  # as the command sets it, which is quicker
        yield
        return
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, "blas"):
        yield
