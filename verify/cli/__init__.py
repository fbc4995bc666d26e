"""The `macverify` command. It is the only part of `verify` that knows the bundled claims and mechanisms."""

from __future__ import annotations

import gc
import io
import sys
import traceback

from verify.cli.interrupts import INTERRUPTED, exit_soon_after_ctrl_c
from verify.errors import SoundnessError, UsageError

_OPTIONAL = ("cvc5", "matplotlib")  # `make report` does not install these


def main() -> None:
    """Exit with 0 if all is well, 1 if a check failed, 2 on bad usage or input, 3 on an internal error."""
    exit_soon_after_ctrl_c()
    try:
        _run()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _run() -> None:
    from verify.cli.app import app
    from verify.runtime.limits import deep_terms
    from verify.runtime.loading import refuse_namesakes

    gc.set_threshold(50_000, 100)  # terms are many, long-lived and free of cycles
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        refuse_namesakes("lemmas", "mechanisms")
        with deep_terms():
            app(prog_name="macverify")
    except UsageError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except SoundnessError as error:
        print(f"INTERNAL ERROR, no verdict of this run can be trusted: {error}", file=sys.stderr)
        sys.exit(3)
    except Exception as error:
        if isinstance(error, ImportError) and (name := str(error.name).split(".")[0]) in _OPTIONAL:
            print(f"error: this command needs {name}. Run: python -m pip install {name}", file=sys.stderr)
            sys.exit(2)
        traceback.print_exc()
        print("internal error: a bug in macverify. Please report it with the lines above.", file=sys.stderr)
        sys.exit(3)
    finally:
        gc.freeze()  # or the exit spends seconds on collecting terms
