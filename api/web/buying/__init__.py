"""The parts of the buyer's desk that every kind of job shares."""
