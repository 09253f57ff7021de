"""From Boolean logic to a decision diagram, and probability, importance and cut sets on that."""
