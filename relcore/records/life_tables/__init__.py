"""Tables of lives, and the choices for reading them and logs."""
