"""Where the code runs, as the loader left it."""

# Where the files that ship with the firmware are.
FOLDER = __file__.rsplit("firmware", 1)[0]

in_flash = False
# Why it does not, or what else is wrong, in words that say what to do about it.
trouble = ""
# Whether that is a fault. On a MicroPython that is not pinned, running from RAM is none.
is_fault = False
# The image's file, if it has yet to be checked: code that runs from flash does not wait for that.
unchecked_file = ""
