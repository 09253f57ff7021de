"""Life data: reading them, estimating reliability from them, and fitting laws to them."""
