"""The host side of Tungsten. Importing it makes `firmware` and `effects` importable on CPython."""

from tungsten.virtual.cpython import loader

loader.install()
