"""`macverify run`: from point files to facilities, costs and guarantees."""
