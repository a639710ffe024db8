"""The expected cost of trips, summed by where they start, for either walk."""
