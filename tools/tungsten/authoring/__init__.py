"""Writing effects: finding and starting them, and making pictures of them."""
