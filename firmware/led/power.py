"""The power limit: one gain for all the outputs on a supply, so that a limited frame keeps its hue."""

from micropython import const

from firmware.color.fractions import ONE, lerp, ratio
from firmware.color.lightness import FULL_GAIN
from firmware.led.finish_kernels import load

TYPE_CHECKING = False
if TYPE_CHECKING:
    from firmware.led.output import Output

# The gain of brightness 1, which a weak supply does not lower: any less would be dark.
_DIMMEST = const(258)
# As a rounding: none will do.
_MUST_DITHER = const(-1)


def _rounding(gain: int, most_if_rounded: int) -> int:
    if gain > most_if_rounded:
        return _MUST_DITHER
    # Ever less rounding up, so that the step at which dither takes over is not the dimmer.
    return ONE - ratio(gain, most_if_rounded) if most_if_rounded < FULL_GAIN else ONE


class Supply:
    def __init__(self, milliamps: int, outputs: list[Output]) -> None:
        self.outputs = outputs
        self.limited = False
        # The gain of the last frame, and the part of it that was the newest picture's.
        self.gain = self._new_gain = 0
        self._gain_from = self._new_gain_from = 0
        # What the budget allows: for this frame, and for the picture's brightest so far.
        self._allowed = self._least = FULL_GAIN
        self._wanted = -1  # for the last frame
        self._rounds = not all(output.dither for output in outputs)

        # All in microamps. Dither adds at most one step a channel to a strip, and rounding
        # half a step to every pixel.
        spare = milliamps * 1000
        rounding = worst = 0
        for output in outputs:
            step = sum(output.weights)
            spare -= output.idle_microamps + step
            rounding += step * output.count // 2
            worst += step * output.count * 255
        # Currents are shifted down to 14 bits, so that a gain can be divided out of them.
        self.shift = 0
        while spare >> self.shift >= 1 << 14:
            self.shift += 1
        self.spare = max(spare, 0) >> self.shift << 16
        self.spare_if_rounded = max(spare - rounding, 0) >> self.shift << 16
        self.is_ample = not worst or self.spare_if_rounded // ((worst >> self.shift) + 1) >= FULL_GAIN

    def start_fade(self, is_new_picture: bool) -> None:
        """A transition starts from the last frame."""
        if is_new_picture:
            self._new_gain = 0
            self._least = FULL_GAIN
            self._wanted = -1
        self._gain_from, self._new_gain_from = self.gain, self._new_gain

    def fade(self, side: int, wanted: int, share: int) -> int:
        """Go `share` of the way to the picture on `side` at the gain `wanted`. Returns the old picture's share.

        The light itself moves in a straight line. A blend that was then dimmed and limited could pass its ends.
        """
        gain = wanted if self.is_ample else self._fit(wanted, self.spare // self._drawn(side))
        self.limited = gain < wanted
        self.gain = lerp(self._gain_from, gain, share)
        self._new_gain = lerp(self._new_gain_from, gain, share)
        return ONE - ratio(self._new_gain, self.gain)

    def flush(self, side: int, wanted: int, carry: int, hold: bool) -> None:
        """Send every output at the gain `wanted`, as the budget allows. Below 0, at the gain that `fade` set."""
        gain = self.gain if wanted < 0 else wanted
        rounding = ONE
        if gain and not self.is_ample:
            drawn = self._drawn(side)
            allowed = self.spare // drawn
            if hold and self._allowed < allowed:
                # Following every small change in the picture would pump. The gain stays
                # put for as long as the frame uses 15/16 of the budget.
                allowed = max(self._allowed, allowed - (allowed >> 4))
            if wanted < 0:
                gain = min(gain, allowed)
            elif wanted == self._wanted and allowed == self._allowed:
                gain = self.gain  # as in most frames, and fitting takes 8,000 instructions
            else:
                gain = self._fit(wanted, allowed)
            self._allowed = allowed
            if self._rounds:
                rounding = _rounding(gain, self.spare_if_rounded // drawn)
        self._wanted = wanted
        if wanted >= 0:
            self.gain = gain
            self.limited = gain < wanted
        for output in self.outputs:
            output.flush(side, gain, carry, rounding)

    def _drawn(self, side: int) -> int:
        microamps = 0
        for output in self.outputs:
            microamps += load(output.buffers[side], output.count, output.weights)
        return (microamps >> self.shift) + 1

    def _fit(self, wanted: int, allowed: int) -> int:
        """Spread the brightnesses from the dimmest to what is `allowed`.

        At full brightness every frame takes all it may. Lower down, the top is set by the picture's
        brightest frame, so that an effect keeps its swing.
        """
        if allowed > FULL_GAIN:
            allowed = FULL_GAIN
        if allowed < self._least:
            self._least = allowed
        if self._least == FULL_GAIN or wanted <= _DIMMEST or allowed <= _DIMMEST:
            return min(wanted, allowed)
        share = ratio(wanted - _DIMMEST, FULL_GAIN - _DIMMEST)
        return lerp(_DIMMEST, lerp(max(self._least, _DIMMEST), allowed, share), share)
