def test_the_clock_outlasts_an_evening_of_commands(simulator):
    """Each fade sets the picture moving and then lets it rest."""
    board = simulator()
    for count in range(150):
        board.client.post("/api/state", {"brightness": 100 + count, "transition_ms": 50})
        board.order("hurry", 120)
    assert board.faults == []
