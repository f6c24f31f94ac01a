"""Holding BLAS to one thread: thousands of small factorizations run far slower when it shares them out."""

from contextlib import AbstractContextManager
from functools import cache

from threadpoolctl import ThreadpoolController

_pools = cache(ThreadpoolController)


def one_thread() -> AbstractContextManager[object]:
    return _pools().limit(limits=1, user_api="blas")
