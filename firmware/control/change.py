"""What a command would change. It is apart from `commands`, which need not stay in memory while it is applied."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from firmware.control.playlist import Playlist

    # `on`, `brightness`, `look`, and the name of its `scene` while that is unchanged.
    State = dict[str, Any]

MAX_MS = 86_400_000
MAX_ELAPSED_MS = 1_000_000_000


class Change:
    """It starts as no change."""

    def __init__(
        self, state: State, playlist_name: str | None, transition_ms: int, from_playlist: bool
    ) -> None:
        self.state = dict(state)
        self.playlist_name = playlist_name
        self.from_playlist = from_playlist
        self.playlist_to_start: Playlist | None = None
        self.transition_ms = transition_ms
        self.duration_ms = 0
        # Each of these stays None unless the command says something of it.
        self.elapsed_ms: int | None = None
        self.sleep_ms: int | None = None
        self.live: bool | None = None
        self.on: bool | None = None
        self.sets_look = False
        # A command that only sets a timer, say, leaves a transition as it is.
        self.moves_light = False
