"""From a look to frames: pictures, fades and pacing."""
