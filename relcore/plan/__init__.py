"""The fleet plan: from one log of work orders to a decision for every part."""
