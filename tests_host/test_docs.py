import re

import pytest

from tungsten.paths import DEVICE_ROOT

PAGES = [DEVICE_ROOT / "README.md", *sorted((DEVICE_ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    "config", sorted(DEVICE_ROOT.glob("examples/*/config.json")), ids=lambda path: path.parent.name
)
def test_an_example_passes_check_and_its_scenes_render(tungsten_cli, config):
    assert tungsten_cli("check", config).exit_code == 0
    for scene in config.parent.glob("scenes/*.json"):
        arguments = ("--config", config, "--scene", scene.stem, "--frames", 2, "--out", "a.hex")
        assert tungsten_cli("render", *arguments).exit_code == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
