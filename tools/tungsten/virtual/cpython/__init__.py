"""Runs device code on CPython."""
