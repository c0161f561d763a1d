import gc

import machine

try:
    machine.freq(240_000_000)
except ValueError:
    pass  # the C3 and C6 stay at 160 MHz

try:
    import vfs
    from flashbdev import bdev

    # The default of 32 bytes a read makes every load and save hold up the frames about three times as long.
    # Nothing reads a file's time, and each is one more entry for LittleFS to search and to copy.
    flash = vfs.VfsLfs2(bdev, readsize=128, mtime=False)
    vfs.umount("/")
    vfs.mount(flash, "/")
    del flash
except (ImportError, OSError):
    pass  # not LittleFS: it stays mounted as it is

# Left alone, garbage fills the heap first, and what lasts ends up scattered all through it:
# with 50 KB free, 2 KB in one piece could not be had. A steady frame makes no garbage.
gc.threshold(8192)

# Nothing may follow this, and this file keeps no name of its own: see `interpreter.replace_names`.
from firmware.chip import loader  # noqa: E402

loader.start()
