"""Event logs: one row a job, as a maintenance system exports them, turned into lives."""
