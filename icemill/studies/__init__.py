"""One module to each question that a user asks."""
