"""From a result to sentences."""
