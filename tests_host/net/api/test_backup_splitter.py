import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware.net.api.backup_splitter import BackupSplitter
from firmware.text.checks import Invalid

texts = st.text('a ,"\\{}[]:ü', max_size=6)
values = st.recursive(
    texts | st.integers(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
)
items = st.dictionaries(texts, values, max_size=4)
backups = st.fixed_dictionaries(
    {"version": st.just(1)}, optional={"scenes": items, "config": items, "playlists": items}
)


def split(data, step, longest=8192):
    splitter = BackupSplitter(longest)
    pieces = [piece for at in range(0, len(data), step) for piece in splitter.feed(data[at : at + step])]
    return [json.loads(piece) for piece in (*pieces, splitter.rest())]


@given(backups, st.integers(1, 50), st.sampled_from([None, 2]))
def test_each_piece_holds_one_item_and_together_they_are_the_backup(backup, step, indent):
    expected = []
    for section, content in backup.items():
        if section in ("scenes", "playlists") and content:
            expected += [{section: {name: item}} for name, item in content.items()]
        else:
            expected.append({section: content})
    assert split(json.dumps(backup, indent=indent, ensure_ascii=False).encode(), step) == expected


def test_an_item_that_grows_too_long_is_refused():
    with pytest.raises(Invalid, match="longer than 100 bytes"):
        split(b'{"scenes": {"a": "' + b"x" * 200, 50, longest=100)
