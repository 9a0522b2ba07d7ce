"""What an answer rests on: the uncertain inputs and their ranges, and the answer at both ends of each."""
