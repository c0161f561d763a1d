"""A sorted list of names that takes little memory: a tuple of pages, each some names joined by slashes.

A list of strings would take three times as much. A change makes a new tuple, so a reader may await as it goes.
"""

from micropython import const

from firmware.chip.wire import keep_up

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    Pages = tuple[bytes, ...]

_PAGE_BYTES = const(256)


def each(pages: Pages) -> Iterator[str]:
    for page in pages:
        for name in page.split(b"/"):
            keep_up()
            yield name.decode()


def count(pages: Pages) -> int:
    return sum(page.count(b"/") + 1 for page in pages)


def holds(pages: Pages, name: str) -> bool:
    return name.encode() in _page_for(pages, name.encode())[1]


def with_name(pages: Pages, name: str) -> Pages:
    new = name.encode()
    at, names = _page_for(pages, new)
    if new not in names:
        names.insert(sum(other < new for other in names), new)
    return _replaced(pages, at, names)


def without_name(pages: Pages, name: str) -> Pages:
    old = name.encode()
    at, names = _page_for(pages, old)
    return _replaced(pages, at, [other for other in names if other != old])


def _page_for(pages: Pages, name: bytes) -> tuple[int, list[bytes]]:
    """The number of the page where a name belongs, and the names on it."""
    keep_up()
    for at in range(len(pages) - 1, -1, -1):
        page = pages[at]
        end = page.find(b"/")
        if not at or (page if end < 0 else page[:end]) <= name:
            return at, page.split(b"/")
    return 0, []


def _replaced(pages: Pages, at: int, names: list[bytes]) -> Pages:
    page = b"/".join(names)
    if len(page) > _PAGE_BYTES:
        half = len(names) // 2
        new: Pages = (b"/".join(names[:half]), b"/".join(names[half:]))
    else:
        new = (page,) if page else ()
    return pages[:at] + new + pages[at + 1 :]
