"""Condition data: remaining life, and whether acting on it beats a fixed interval."""
