"""Charts and tables of results. Each function returns a Plotly figure or a DataFrame, and knows no widgets."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
