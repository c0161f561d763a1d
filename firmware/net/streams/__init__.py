"""Live pixels, by DDP, sACN and WLED's UDP formats."""
