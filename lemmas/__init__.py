"""The field's definitions, and then one subpackage a paper."""

PARTS = ("mac", "classics")
