"""Model cards in and out, decks, the two simulators, and the cross-check."""
