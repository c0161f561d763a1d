"""Live pixels, by DDP and sACN."""
