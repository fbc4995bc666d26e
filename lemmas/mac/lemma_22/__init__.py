"""Lemma 22 and its printed proof."""
