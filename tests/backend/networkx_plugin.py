"""A pytest plugin for NetworkX's own tests: it reports which of our functions they reached."""

from collections import Counter

from nx_planar_emulator._backend.dispatch import SERVED
from nx_planar_emulator._backend.interface import interface

calls = Counter()


def counted(name, function):
    def run(*args, **kwargs):
        calls[name] += 1
        return function(*args, **kwargs)

    return run


def pytest_configure():
    for name, served in SERVED.items():
        setattr(interface, name, counted(name, served.run))


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"planar_emulator served {calls.total()} calls")
    terminalreporter.write_line(f"never reached: {sorted(set(SERVED) - set(calls))}")
