"""Networks: sources, users and the links between them."""
