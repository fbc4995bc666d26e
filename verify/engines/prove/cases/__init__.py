"""Cases, cells and moments: from the facts of a search to polynomial rows."""
