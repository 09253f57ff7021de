"""Block diagrams: a machine as parts and assemblies."""
