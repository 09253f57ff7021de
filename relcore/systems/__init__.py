"""Whole machines: block diagrams and fault trees, on one exact engine."""
