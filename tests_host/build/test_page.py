import gzip
import re

from tungsten.build import page


def test_the_page_is_at_most_25_kb_compressed():
    assert len(gzip.compress(page.bundle().encode())) <= 25_000


def test_every_source_file_is_in_the_bundle():
    bundle = page.bundle()
    sources = [path for path in page.SOURCE.rglob("*.*") if path.suffix in (".js", ".css")]
    assert sources
    for path in sources:
        longest = max(re.findall(r"^ *([^/\s].*)$", path.read_text(encoding="utf-8"), re.M), key=len)
        assert longest in bundle, path.name


def test_the_policy_comes_before_anything_that_it_governs():
    head = page.bundle().split("<link")[0]
    assert "default-src 'none'" in head
    assert "unsafe" not in head
