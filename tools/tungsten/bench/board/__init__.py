"""`tungsten bench --board`: the real firmware on a borrowed board, timed by that board's own clock."""
