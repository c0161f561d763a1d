"""The MQTT broker that a borrowed board is put on, and this computer's own connection to it."""

import contextlib
import json
import queue
import secrets
import socket
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from tungsten.bench.board.probed import PATIENCE_S
from tungsten.errors import UserError

Address = tuple[str, int]

_CONNECT_S = 20


class Broker:
    """`for_board` is where the board reaches it, and `for_us` where this computer does."""

    def __init__(self, for_board: Address, for_us: Address) -> None:
        self._topic = "tungsten-test/" + secrets.token_hex(4)
        self.config = {"host": for_board[0], "port": for_board[1], "topic": self._topic}
        self._states: queue.Queue[bytes] = queue.Queue()
        self._retained: set[str] = set()
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        answers: queue.Queue[Any] = queue.Queue()
        client.on_connect = lambda client, data, flags, reason, properties: answers.put(reason)
        client.on_message = self._hear
        where = "the broker at {}:{}".format(*for_us)
        try:
            client.connect(*for_us)
            client.loop_start()
            reason = answers.get(timeout=_CONNECT_S)
        except (OSError, queue.Empty) as error:
            client.loop_stop()
            raise UserError(f"{where} does not answer; check --board-mqtt and --mqtt") from error
        if reason.is_failure:
            client.loop_stop()
            raise UserError(f"{where} refused this computer ({reason}); give one that needs no login")
        if isinstance(link := client.socket(), socket.socket):
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.subscribe([(self._topic + "/#", 0), ("homeassistant/#", 0)])

    def _hear(self, client: Client, data: object, message: Any) -> None:
        if message.topic == self._topic + "/state":
            self._states.put(message.payload)
        # An entity names its board's topic, so no other device's is taken for ours.
        if message.topic.startswith(self._topic) or self._topic.encode() in message.payload:
            self._retained.add(message.topic)

    def expect_board(self) -> None:
        """Forget what an earlier boot said."""
        self._states = queue.Queue()

    def wait_for_board(self) -> None:
        """Its state comes last, once it has announced every scene."""
        try:
            self._states.get(timeout=PATIENCE_S)
        except queue.Empty as error:
            raise UserError("the board did not reach the broker; check --board-mqtt") from error

    def command(self, keys: dict[str, Any]) -> None:
        self._client.publish(self._topic + "/set", json.dumps(keys))

    def withdraw_board(self) -> None:
        """Take away what the board left there, or Home Assistant would keep 200 scenes of a light that is gone."""
        with contextlib.suppress(RuntimeError, ValueError):  # the broker has gone
            for sent in [self._client.publish(topic, b"", 1, retain=True) for topic in list(self._retained)]:
                sent.wait_for_publish(_CONNECT_S)

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()
