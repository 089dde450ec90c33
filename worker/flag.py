"""A request to stop that a signal handler can make."""


class Flag:
    """Not a `threading.Event`: that takes a lock, and so hangs for good when a second signal
    interrupts the handler of the first. A signal to a whole process group often comes twice."""

    def __init__(self) -> None:
        self._is_set = False

    def set(self) -> None:
        self._is_set = True

    def is_set(self) -> bool:
        return self._is_set
