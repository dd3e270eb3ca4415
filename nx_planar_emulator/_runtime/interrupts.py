"""Holding back signals, such as Ctrl-C or an alarm, where a handler's exception would be lost."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Run the Python handler of each signal that arrives during the block once, at its end."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    found = {number: signal.getsignal(number) for number in signal.valid_signals()}
    handlers = {int(number): handler for number, handler in found.items() if callable(handler)}
    unheard = dict(handlers)
    with ExitStack() as delivery, ExitStack() as restoration:

        def hold(number: int, frame: FrameType | None) -> None:
            if number in unheard:
                delivery.callback(unheard.pop(number), number, frame)

        for number, handler in handlers.items():
            restoration.callback(signal.signal, number, handler)
            signal.signal(number, hold)
        yield
