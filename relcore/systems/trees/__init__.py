"""Fault trees, as tables and as Open-PSA XML."""
