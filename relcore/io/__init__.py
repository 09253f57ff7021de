"""From a file to a model's input, and back."""
