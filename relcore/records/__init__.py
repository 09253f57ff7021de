"""From a table to the records of a fleet: its jobs, its units and the lives of their parts."""
