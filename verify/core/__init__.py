"""The trusted core: a `proved` verdict rests on these files and on the solver."""
