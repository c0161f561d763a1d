import json
import time

import pytest
from playwright.sync_api import expect

from support.browser import chromium
from tungsten.project import DEFAULT_CONFIG

PATIENCE_S = 30
PHONE = {"width": 390, "height": 844}

expect.set_options(timeout=PATIENCE_S * 1000)


# Playwright keeps an event loop running in this thread, which would break later tests that use asyncio.
@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def new_page(browser):
    """Makes phone-sized pages. An uncaught error, or anything that the policy blocks, fails the test."""
    contexts, faults = [], []

    def make(**options):
        contexts.append(browser.new_context(**{"viewport": PHONE, "reduced_motion": "reduce"} | options))
        contexts[-1].on("weberror", lambda event: faults.append(event.error.stack))
        contexts[-1].on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        return contexts[-1].new_page()

    yield make
    for context in contexts:
        context.close()
    assert faults == []


class Light:
    """A simulated board, seen from beside the browser."""

    def __init__(self, board):
        self.board, self.url, self.token = board, board.url, board.token

    def get(self, path):
        return self.board.client.get("/api/" + path)

    def post(self, path, body):
        return self.board.client.post("/api/" + path, body)

    def put(self, path, body):
        return self.board.client.put("/api/" + path, body)

    def stored_config(self):
        return json.loads((self.board.data / "config.json").read_bytes())

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            assert time.monotonic() < deadline, self.get("state")
            time.sleep(0.02)

    def shows(self, **expected):
        self.until(lambda: self.get("state").items() >= expected.items())


@pytest.fixture
def visit(simulator, new_page):
    """Starts a board with these config keys, and opens its signed-in link. `prepare` gets the page first."""

    def start(prepare=lambda page: None, view=None, settings=None, **config):
        light = Light(
            simulator(DEFAULT_CONFIG | {"fps": 20, "max_milliamps": 5000} | config, settings=settings)
        )
        page = new_page(timezone_id="Europe/Berlin")
        prepare(page)
        page.goto(f"{light.url}/#token={light.token}")
        expect(page.get_by_role("slider", name="White")).to_be_visible()
        if view:
            tab = page.get_by_role("navigation").get_by_role("button", name=view)
            tab.click()
            expect(tab).to_have_attribute("aria-current", "true")
        return page, light

    return start
