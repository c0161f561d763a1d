from support.home import home, tungsten  # noqa: F401
