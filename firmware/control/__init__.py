"""The one command and its state, and what sends it by itself: playlists, the schedule and the button."""
