"""From claims to verdicts: workers, cache, results and baseline."""
