"""`macverify probe`: test a mechanism on the line that is given as a Python function."""
