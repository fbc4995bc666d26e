"""Lemma 24 and its printed proof."""
