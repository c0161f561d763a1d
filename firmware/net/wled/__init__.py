"""The part of WLED's JSON API that its clients use."""
