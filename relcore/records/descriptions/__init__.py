"""From the free text of a work order to its part, action and position."""
