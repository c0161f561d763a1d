import json

import click

from tungsten.client import Client, client_options
from tungsten.terminal import escaped


@click.command()
@client_options
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(client: Client, as_json: bool) -> None:
    """Show what a board is playing, and how it is doing."""
    status, state = client.get("/api/status?collect=1"), client.get("/api/state")
    if as_json:
        click.echo(escaped(json.dumps(status | {"state": state}, ensure_ascii=False)))
        return
    wifi, heap = status["wifi"], status["heap"]
    showing = "a live stream" if status["streaming"] else state["scene"] or state["effect"]
    rows = [
        ("Board", f"{status['name']}, Tungsten {status['version']}, up {status['uptime_s']} s"),
        ("Light", f"{showing}, brightness {state['brightness']}" if state["on"] else "off"),
        ("Frames", f"{status['frames']}, now {status['fps']} a second"),
        (
            "Current",
            f"{status['milliamps']:.0f} mA" + (", held back by the power limit" if status["limited"] else ""),
        ),
        *[
            ("Output", f"{out['count']} × {out['part']}, {out['driver']}: {out['why']}")
            for out in status["outputs"]
        ],
        (
            "Wi-Fi",
            f"{wifi['ssid']}, {wifi['address']}, {wifi['rssi']} dBm" if wifi["connected"] else "not joined",
        ),
        ("Heap", f"{heap['live']} of {heap['total']} bytes"),
        ("Error", status["error"] or "none"),
    ]
    for label, text in rows:
        click.echo(f"{label:8} {escaped(text)}")
