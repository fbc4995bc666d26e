"""The claim language: terms, the builder of a statement, tactics and their printing."""
