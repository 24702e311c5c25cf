"""What the threads of one process share."""

import os
import threading

_locks: dict[int, threading.Lock] = {}


def process_lock() -> threading.Lock:
    """A lock for each process, since a fork may copy one that is held."""
    return _locks.setdefault(os.getpid(), threading.Lock())
