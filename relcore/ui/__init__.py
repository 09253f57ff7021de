"""The frame of every dashboard. docs/dashboards.md shows how to write one."""

from relcore.ui.catalogue import landing_page
from relcore.ui.controls import Choice, Reset, Text
from relcore.ui.data_step import LifeDataInput
from relcore.ui.page import Page
from relcore.ui.slider import Slider

__all__ = ["Choice", "LifeDataInput", "Page", "Reset", "Slider", "Text", "landing_page"]
