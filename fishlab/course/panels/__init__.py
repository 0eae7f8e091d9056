"""What a learner clicks: hints, options, and a slider exercise in one piece."""
