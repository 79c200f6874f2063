"""Runs the benchmarks one after another: all of them, or those that are named."""

import argparse
import pkgutil
import subprocess
import sys
import time

import benchmarks


def main() -> None:
    modules = pkgutil.iter_modules(benchmarks.__path__)
    known = [each.name for each in modules if not each.ispkg and not each.name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument("--full", action="store_true", help="add the largest sizes")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(known):
        parser.error(f"there is no benchmark {', '.join(unknown)}; choose from {', '.join(known)}")
    failed = []
    for name in arguments.names or known:
        print(f"\n== {name}", flush=True)
        command = [sys.executable, "-m", f"benchmarks.{name}", *["--full"] * arguments.full]
        start_s = time.monotonic()
        if subprocess.run(command).returncode:
            failed.append(name)
        print(f"  ({name} took {(time.monotonic() - start_s) / 60:.1f} minutes)", flush=True)
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
