"""Makes frames: draws the picture, cross-fades, dims, and hands the result to the power limit."""

from time import ticks_diff, ticks_ms

from micropython import const, heap_lock, heap_unlock

from firmware.color.fractions import ONE, ease, lerp, ratio
from firmware.color.lightness import FULL_GAIN, FULL_LIGHTNESS, gain, lightness
from firmware.draw.canvas import clear
from firmware.engine import catalog
from firmware.engine.blend_kernels import crossfade
from firmware.engine.picture import Picture
from firmware.engine.recipe import new_table
from firmware.led.output import pixel_buffer
from firmware.text.checks import invalid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from firmware.color.mixer import Mixer
    from firmware.engine.looks import Look
    from firmware.led.lanes import Lane
    from firmware.led.output import Output
    from firmware.led.power import Supply

# Above this gain a step of the wire is too small to see, and a still scene can rest.
_DITHER_IN_TIME_BELOW = const(1 << 13)
# Where a frame's dither starts is counted in eighths of a wire step, which has 23 bits of fraction.
_EIGHTH_BITS = const(20)
_HALF_STEP = const(4)
# A frame is late after this many thousandths of its period.
_LATE = const(1500)
# The count of frames wraps here, to stay a small integer.
_FRAMES_MASK = const((1 << 29) - 1)
# As the length of a transition: it ends in the next frame. 0 means that there is none.
_AT_ONCE = const(-1)
# A change of gain that is under one step of the wire is too coarse to pace a cross-fade.
_WIRE_STEP = const(256)
# As a gain: the one that the cross-fade has set for each supply.
_AS_FADED = const(-1)


def _dither_cycle(fps: int) -> tuple[int, ...]:
    """Where the dither starts in each frame of a cycle, which must repeat at 50 Hz or more not to flicker."""
    if fps >= 200:
        return (1, 5, 3, 7)
    if fps >= 100:
        return (2, 6)
    return (_HALF_STEP,)


class Engine:
    def __init__(
        self,
        outputs: list[Output],
        mixers: list[Mixer],
        supplies: list[Supply],
        zones: dict[str, Any],
        fps: int,
    ) -> None:
        self.outputs = outputs
        self.mixers = mixers
        self.supplies = supplies
        self.zones = zones
        self.fps = fps
        # Where outputs queue for the RMT. Whoever makes frames must pump these.
        self.lanes: list[Lane] = []
        self.seed = 0
        self.frames = 0
        # The frame loop sets this, to hear that there is something new to show.
        self.wake: Callable[[], None] = lambda: None

        self.picture: Picture | None = None
        self.side = 0  # which of each output's two buffers is showing
        self.streaming = False
        self._dims_stream = False
        self._drawn = False  # whether that buffer holds the picture yet
        self._moving = False
        self._changed = True  # by a command, since the last frame
        self._frugal = True  # until the picture is seen to allocate
        self._carries = _dither_cycle(fps)
        self._dithered_at = 0
        self._scratch: memoryview | None = None
        self._has_layers = True
        self._set_aside: list[memoryview] = []

        # One transition moves the brightness and the cross-fade, so that they end together.
        self._started = self._ms = 0
        # Levels are lightnesses, and gains are levels in linear light.
        self._level = self._level_from = self._level_to = 0
        self._gain = self._gain_from = self._gain_to = 0
        # With no outgoing picture, a cross-fade starts from what the other buffer holds.
        self._fading = False
        self._outgoing: Picture | None = None

        for output in outputs:
            clear(output.buffers[0])

    def scratch(self) -> memoryview:
        """Where layers draw. It is made when a scene first has one."""
        if not self._has_layers:
            raise invalid(
                "layers", "this board has no memory for them; its status says what would cure that", 409
            )
        if self._scratch is None:
            self._scratch = pixel_buffer(max(output.count for output in self.outputs))
        return self._scratch

    def set_room_aside(self, for_layers: bool) -> None:
        """For a heap that will soon have no room in one piece: for a fade between palettes, and perhaps a layer."""
        self._set_aside = [new_table(True) for _ in range(3 if for_layers else 2)]
        self._has_layers = for_layers
        if for_layers:
            self.scratch()

    def spare_table(self, coming: Picture) -> memoryview | None:
        for table in self._set_aside:
            if not any(picture and picture.uses(table) for picture in (coming, self.picture, self._outgoing)):
                return table
        return None

    def show(self, look: Look, ms: int, elapsed_ms: int | None) -> None:
        """Cross-fade to `look` from whatever is showing. If this raises, nothing has changed.

        Its effects start `elapsed_ms` in. With None, those that are playing already go on.
        """
        # A picture that was never drawn gives up its side, and the fade's source stays.
        drawn = self._drawn
        side = 1 - self.side if drawn and not self.streaming else self.side
        if drawn:
            self._outgoing = None  # about to be replaced, and its memory is needed first
        # This takes a while, and frames of the old picture go out meanwhile.
        picture = Picture(self, look, side)
        if self._drawn and not drawn:
            # It was drawn after all, on the side that it gives up.
            self._keep_last_frame()
            drawn = True
        picture.start(self.picture if elapsed_ms is None else None, elapsed_ms or 0)
        if side != self.side:
            # In mid-fade the old side holds the blend, which is kept as it is.
            self._outgoing = None if self._fading else self.picture
        self._fading = bool(ms and self._level and not self.streaming and (drawn or self._fading))
        if not self._fading:
            self._outgoing = None
        self.picture, self.side, self._drawn = picture, side, False
        self._frugal = True
        catalog.keep_only(picture.effect_names())
        self._start_transition(ms, True)

    def dim(self, brightness: int, ms: int) -> None:
        """Move to a brightness, evenly to the eye. A transition that is under way now takes this long too."""
        level = lightness(brightness)
        if level != self._level_to or self._ms:
            self._level_to, self._gain_to = level, gain(level)
            self._start_transition(ms, False)

    def transition_left_ms(self) -> int:
        return max(self._ms - ticks_diff(ticks_ms(), self._started), 0) if self._ms else 0

    def stream(self, live: bool, dimmed: bool = False) -> None:
        """True shows what a live source has put in `buffers[side]`. False cuts back to the picture."""
        if live != self.streaming:
            for supply in self.supplies:
                supply.start_fade(True)
        self.streaming, self._dims_stream = live, dimmed
        self._end_fade()
        self._touch()

    def fade_from_stream(self, ms: int) -> None:
        """Go back to the picture, from the live source's last frame."""
        if not self._dims_stream:
            self._level, self._gain = FULL_LIGHTNESS, FULL_GAIN
        self._keep_last_frame()
        self.streaming = False
        self._fading = True
        self._start_transition(ms, True)

    def has_just_ended(self) -> bool:
        """True once, when a picture that runs for a set time has come to rest. Time passes in the dark too."""
        picture = self.picture
        if not picture or picture.has_ended or self.streaming or self._fading:
            return False
        if not self._gain and (not self._drawn or picture.elapsed_ms()):
            self._moving = picture.draw(ticks_ms())
            self._drawn = True
        picture.has_ended = self._drawn and not self._moving and picture.elapsed_ms() > 0
        return picture.has_ended

    def is_black(self) -> bool:
        return not any(any(output.buffers[self.side]) for output in self.outputs)

    def _keep_last_frame(self) -> None:
        """As the source of a fade."""
        for output in self.outputs:
            output.buffers[1 - self.side][:] = output.buffers[self.side]
        self._outgoing = None

    def _start_transition(self, ms: int, is_new_picture: bool) -> None:
        self._level_from, self._gain_from = self._level, self._gain
        self._started, self._ms = ticks_ms(), ms or _AT_ONCE
        for supply in self.supplies:
            supply.start_fade(is_new_picture)
        self._touch()

    def _end_fade(self) -> None:
        self._fading = self._drawn = False
        self._outgoing = None

    def _touch(self) -> None:
        self._changed = True
        self.wake()

    def frame(self) -> bool:
        """`step`, with the heap locked for as long as the picture does not need it.

        A call to a large function borrows room for its locals from the heap, and the search
        costs thousands of instructions. With the heap locked it uses the stack.
        """
        if not self._frugal:
            return self.step()
        heap_lock()
        return self._step_and_unlock()

    def _step_and_unlock(self) -> bool:
        """Apart from `frame`, which its handlers would make such a function."""
        try:
            return self.step()
        except MemoryError:
            self._frugal = False
        finally:
            heap_unlock()
        return self.step()

    def step(self) -> bool:
        """Send one frame. Returns whether the next will differ. A steady frame allocates nothing.

        It is one method because a call costs over a thousand instructions, in every frame.
        """
        now = ticks_ms()
        # The limiter holds its gain against an effect's own motion, not against a command or a fade.
        hold = not (self._changed or self._ms)
        self._changed = False
        share = ONE
        if self._ms:
            share = ratio(ticks_diff(now, self._started), self._ms)
            if self._level != self._level_to:
                self._level = lerp(self._level_from, self._level_to, share)
                self._gain = gain(self._level)
            if share == ONE:
                self._ms = 0
                if self._fading:
                    self._end_fade()
        wanted = self._gain
        busy = self._ms != 0
        if self.streaming:
            hold = True
            if not self._dims_stream:
                wanted = FULL_GAIN
        elif self.picture and (wanted or busy):
            if self._moving or self._fading or not self._drawn:
                self._moving = self.picture.draw(now)
                self._drawn = True
                if self._fading:
                    self._crossfade(now, share)
            busy = busy or self._moving

        carry = _HALF_STEP
        if len(self._carries) > 1 and 0 < wanted:
            if busy or wanted < _DITHER_IN_TIME_BELOW:
                busy = True
                # A board that cannot keep up the rate would flicker.
                if 0 <= ticks_diff(now, self._dithered_at) <= _LATE // self.fps:
                    carry = self._carries[self.frames % len(self._carries)]
                self._dithered_at = now
        for supply in self.supplies:
            supply.flush(self.side, _AS_FADED if self._fading else wanted, carry << _EIGHTH_BITS, hold)
        self.frames = (self.frames + 1) & _FRAMES_MASK
        return busy

    def _crossfade(self, now: int, share: int) -> None:
        if self._outgoing and not self._outgoing.draw(now):
            self._outgoing = None
        # When the brightness changes too, it sets the pace.
        span = abs(self._gain_to - self._gain_from)
        share = ease(share) if span < _WIRE_STEP else ratio(abs(self._gain - self._gain_from), span)
        side = self.side
        for supply in self.supplies:
            old_share = supply.fade(side, self._gain_to, share)
            for output in supply.outputs:
                crossfade(output.buffers[side], old_share, output.count, output.buffers[1 - side])
