import http.server
import threading

import pytest

from support import images
from tungsten.errors import UserError
from tungsten.stock import download as stock
from tungsten.stock.targets import TARGETS

C3 = TARGETS["esp32c3"]
NAME = "/ESP32_GENERIC_C3-20251209-v1.27.0.bin"


@pytest.fixture
def site(monkeypatch):
    class Files(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            self.send_response(200 if server.content else 404)
            self.end_headers()
            self.wfile.write(server.content)

    server = http.server.HTTPServer(("127.0.0.1", 0), Files)
    server.requests, server.content = [], images.pin(monkeypatch, "esp32c3")
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    monkeypatch.setattr(stock, "SITE", f"http://127.0.0.1:{server.server_port}/")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield server
    server.shutdown()
    server.server_close()


def test_an_image_is_downloaded_once(site):
    assert stock.fetch(C3).path.read_bytes() == site.content
    stock.fetch(C3)
    assert site.requests == [NAME]


def test_a_variant_has_a_name_of_its_own_and_no_pinned_hash(site):
    site.content = images.built_for("Generic ESP32 module with SPIRAM with ESP32")
    assert stock.fetch(TARGETS["esp32"], "SPIRAM").variant == "SPIRAM"
    assert site.requests == ["/ESP32_GENERIC-SPIRAM-20251209-v1.27.0.bin"]


def test_a_damaged_cache_is_replaced(site):
    stock.fetch(C3).path.write_bytes(site.content[:-9])
    assert stock.fetch(C3).path.read_bytes() == site.content


@pytest.mark.parametrize(
    "size, complaint", [(0, "could not download .*Not Found"), (70000, "not a whole image")]
)
def test_a_bad_download_is_not_kept(site, home, size, complaint):
    site.content = site.content[:size]
    with pytest.raises(UserError, match=complaint + ".*--firmware"):
        stock.fetch(C3)
    assert not list(home.glob("cache/*"))


def test_a_whole_image_that_is_not_the_pinned_one_is_neither_used_nor_kept(site, home):
    pinned, site.content = site.content, images.firmware("esp32c3", banner=b"MicroPython v1.27.0 altered")
    with pytest.raises(UserError, match="does not have the pinned SHA-256.*--firmware"):
        stock.fetch(C3)
    assert not list(home.glob("cache/*"))

    stock.cache_path(C3).write_bytes(site.content)
    site.content = pinned
    assert stock.fetch(C3).path.read_bytes() == pinned


def test_a_chip_with_no_pinned_image_takes_any_whole_one(site):
    site.content = images.firmware("esp32c6")
    assert stock.fetch(TARGETS["esp32c6"]).path.read_bytes() == site.content


def test_no_network(site):
    site.shutdown()
    site.server_close()
    with pytest.raises(UserError, match=f"could not download .*{NAME}.*check the network.*--firmware"):
        stock.fetch(C3)
