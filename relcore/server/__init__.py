"""Serving the dashboards with Voilà, and opening them in JupyterLab."""
