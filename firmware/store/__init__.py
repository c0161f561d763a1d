"""The flash: users' files and the board's secrets."""
