"""Bundles the control page into one file, with a policy that lets nothing else load or run."""

import base64
import hashlib
import re

from tungsten.paths import DEVICE_ROOT

SOURCE = DEVICE_ROOT / "firmware" / "web"

_STYLESHEETS = re.compile(r'(?:<link rel="stylesheet" href="[\w./]+">\n)+')
_SCRIPTS = re.compile(r'(?:<script src="[\w./]+"></script>\n)+')
_COMMENT_LINE = re.compile(r"//.*|/\*.*\*/|<!--(?! policy).*-->")


def bundle() -> str:
    html = _read("index.html")
    style, html = _inline(html, _STYLESHEETS, "style", "")
    script, html = _inline(html, _SCRIPTS, "script", '"use strict";\n')
    policy = (
        f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )
    return html.replace("<!-- policy -->", f'<meta http-equiv="Content-Security-Policy" content="{policy}">')


def _read(name: str) -> str:
    """A source file without its indents or its lines of comment. No string in one may span lines."""
    lines = (line.strip() for line in (SOURCE / name).read_text(encoding="utf-8").splitlines())
    return "".join(line + "\n" for line in lines if line and not _COMMENT_LINE.fullmatch(line))


def _inline(html: str, references: re.Pattern[str], tag: str, preamble: str) -> tuple[str, str]:
    """The joined text of the files that a run of tags refers to, and the page with that in their place."""
    (run,) = references.findall(html)
    text = preamble + "".join(_read(name) for name in re.findall(r'(?:href|src)="([\w./]+)"', run))
    return text, html.replace(run, f"<{tag}>{text}</{tag}>\n")


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
