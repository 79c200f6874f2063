"""Keeps the lists of `shelfquake compile` true to what the tests call.

As a plug-in of pytest, it logs each signature that a test or its subprocess calls, and names those
that no list has. `python -m tests.signatures` then writes them into the lists.
"""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
LOG = ROOT / ".signatures.log"
LISTS = {package: ROOT / package / "kernels.signatures" for package in ("hazard", "workflows")}
HEADING = "# What `shelfquake compile` compiles. `make signatures` keeps it up to date."
_UNLISTED = pytest.StashKey[list[str]]()


def lines_of(*paths):
    """The signatures in some files, less those of helpers and of the tests' own kernels."""
    lines = {line for path in paths for line in path.read_text(encoding="utf-8").splitlines()}
    return {line for line in lines if line.partition(".")[0] in LISTS and ":_" not in line}


def is_controller(config):
    return not hasattr(config, "workerinput")


def pytest_configure(config):
    if is_controller(config):
        LOG.write_text("")
        os.environ["SHELFQUAKE_SIGNATURE_LOG"] = str(LOG)


def pytest_sessionfinish(session):
    if is_controller(session.config):
        unlisted = sorted(lines_of(LOG) - lines_of(*LISTS.values()))
        session.config.stash[_UNLISTED] = unlisted
        if unlisted and os.environ.get("CI") and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter, config):
    if unlisted := config.stash.get(_UNLISTED, None):
        terminalreporter.section("signatures that `shelfquake compile` leaves out", red=True)
        terminalreporter.line("\n".join(unlisted))
        terminalreporter.line("To list them, run now: python -m tests.signatures")


def update(lists, log):
    """Add the logged signatures to the lists, and drop those that no longer compile."""
    from hazard.compiling.ahead import compiled, is_compiled
    from hazard.compiling.signatures import Signature

    listed, called = lines_of(*lists.values()), lines_of(log)
    doubted = [each for each in map(Signature.parse, listed | called) if not is_compiled(each)]
    stale = {str(signature) for signature, fits in compiled(doubted, workers=2) if not fits}
    kept = (listed | called) - stale
    for package, path in lists.items():
        own = sorted(line for line in kept if line.startswith(f"{package}."))
        path.write_text("\n".join([HEADING, *own, ""]), encoding="utf-8")
    changed = {line.partition("(")[0] for line in kept - listed}
    for verdict, lines in {
        "added": kept - listed,
        "dropped": listed - kept,
        "kept, though not called; delete it if it is outdated": {
            line for line in kept - called if line.partition("(")[0] in changed
        },
    }.items():
        for line in sorted(lines):
            print(f"{verdict}: {line}")


if __name__ == "__main__":
    LOG.touch()
    update(LISTS, LOG)
