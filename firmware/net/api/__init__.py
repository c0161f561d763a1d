"""What the HTTP server answers. `routes` has the table of paths and their handlers."""
