"""Boards without hardware: the virtual board, its LEDs, and the interpreters that run device code on the host."""
