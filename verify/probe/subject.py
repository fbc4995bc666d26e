"""Calling the user's function, and noticing when it misbehaves."""

from __future__ import annotations

import os
import reprlib
import sys
import traceback
from collections.abc import Callable
from fractions import Fraction
from types import FrameType
from typing import Any

from verify.probe.outcomes import DOUBLE, Malformed, Outcome, Profile, listed, read_outcome
from verify.runtime.blame import place


class Fault(Exception):
    """The function gave no usable answer. The message completes "The function ..."."""


class Subject:
    """The function under test. It lives in the worker, whose output goes to a scratch file."""

    def __init__(self, function: Callable[..., Any], announce: Callable[[Profile], None]) -> None:
        self.function, self._announce = function, announce
        self._known: dict[Profile, Outcome] = {}
        self._printed = self._output_size()
        self.notes: dict[str, str] = {}

    @property
    def inputs(self) -> int:
        """How many different profiles it has been given."""
        return len(self._known)

    def __call__(self, profile: Profile) -> Outcome:
        if (outcome := self._known.get(profile)) is None:
            outcome = self._known[profile] = self._once(profile)
            self._compare(outcome, self._once(profile))
        return outcome

    def rest(self) -> None:
        """Say that no call is under way, so that the time until the next is not held against the function."""
        self._announce(())

    def watched(self, profile: Profile) -> Outcome:
        """Like a call but slower, and it also sees floats that are used on the way to an exact answer."""
        outcome, converted = self(profile), False

        def watch(frame: FrameType, event: str, argument: Any) -> None:
            nonlocal converted
            converted = converted or frame.f_code.co_name in ("__float__", "from_float")

        sys.setprofile(watch)
        try:
            again = self._once(profile)
        finally:
            sys.setprofile(None)
        self._compare(outcome, again)
        return Outcome(outcome.lottery, max(outcome.precision, DOUBLE), True) if converted else outcome

    @staticmethod
    def _compare(first: Outcome, second: Outcome) -> None:
        if first.lottery != second.lottery:
            raise Fault(
                f"is not deterministic: it returned {first}, then {second}. "
                "For a random mechanism, return a dict from locations to probabilities"
            )

    @staticmethod
    def _output_size() -> int:
        sys.stdout.flush()
        sys.stderr.flush()
        return os.fstat(1).st_size

    def _once(self, profile: Profile) -> Outcome:
        self._announce(profile)
        try:
            try:
                # Equal reports are never one object, so `is` cannot tell two equal inputs apart.
                value, rounded = self._apply(profile, list(map(Fraction, profile))), False
            except Exception:  # it may need floats
                value, rounded = self._apply(profile, list(map(float, profile))), True
        except SystemExit as error:
            raise Fault(f"exited with status {error.code!r}. Return a location instead") from None
        except BaseException as error:
            line = place(traceback.extract_tb(error.__traceback__))
            raise Fault(
                f"raised {type(error).__name__}: {str(error)[:300]}{f' ({line})' if line else ''}. "
                "It must take any list of two or more numbers"
            ) from None
        if "prints" not in self.notes and self._output_size() > self._printed:
            self.notes["prints"] = f"On {listed(profile)} the function prints. Its output is discarded."
        try:
            return read_outcome(value, rounded)
        except Malformed as error:
            raise Fault(
                f"returned {reprlib.repr(value)}: {error}. Return a location, a tuple of locations, "
                "or a dict from either to probabilities"
            ) from None

    def _apply(self, profile: Profile, numbers: list[Fraction] | list[float]) -> Any:
        given = numbers.copy()
        value = self.function(given)
        if "mutates" not in self.notes and given != numbers:
            self.notes["mutates"] = (
                f"On {listed(profile)} the function mutates its input. Each call gets its own copy."
            )
        return value
