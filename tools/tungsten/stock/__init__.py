"""Stock MicroPython: the chips that it is built for, its images, and their download."""
