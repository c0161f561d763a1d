"""Whether pixels that are sent to the board show, in place of the look."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from firmware.control.change import Change
    from firmware.control.director import Director

    class Source(Protocol):
        def show(self) -> None:
            """Put the newest frame in the engine's buffers again, and call `Live.frame_is_ready`."""

        def release(self) -> None:
            """Give the strip up, and call `Live.end`."""


class Live:
    """One run of a stream, which takes the strip as it starts, at full brightness and even from off.

    A painting is pixels that a command has set. It is dimmed and switched as a look is, until the next look.
    """

    def __init__(self, director: Director, source: Source, is_painting: bool = False) -> None:
        self.is_painting = is_painting
        self.is_overridden = False
        self._is_off = False
        self._director = director
        self._source = source
        director.live = self

    def is_wanted(self) -> bool:
        """Otherwise the source must leave the engine's buffers alone."""
        return not (self._is_off or self.is_overridden)

    def frame_is_ready(self) -> None:
        engine = self._director.engine
        if not engine.streaming:
            self._director.notify()
        engine.stream(True, self.is_painting)

    def end(self) -> None:
        director = self._director
        director.live = None
        if director.engine.streaming:
            director.engine.stream(False)
        director.notify()

    def follow(self, change: Change) -> None:
        """Called once a command has taken effect on the look."""
        engine = self._director.engine
        was_wanted = self.is_wanted()
        if change.live is not None:
            self.is_overridden = not change.live
        if self.is_painting:
            self.is_overridden = self.is_overridden or change.sets_look
        elif change.on is not None:
            self._is_off = not change.on
        if self.is_wanted():
            if not was_wanted:
                self._source.show()
            return
        if engine.streaming:
            engine.fade_from_stream(change.transition_ms)
        if self.is_painting:
            self._source.release()
