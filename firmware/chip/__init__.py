"""All that is unsafe, or tied to one build of MicroPython. Only this package knows an address or an object's layout."""
