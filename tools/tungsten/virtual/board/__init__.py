"""The virtual ESP32: its `machine`, `esp32`, `network`, `socket`, `time` and `os`, refusals included.

These modules run on MicroPython as well as on CPython, so they import each other relatively,
use only what both have, and allocate nothing in a steady frame.
"""
