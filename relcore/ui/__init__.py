"""The frame of every dashboard. docs/dashboards.md shows how to write one."""

from relcore.ui.buttons import Action, Export
from relcore.ui.catalogue import landing_page
from relcore.ui.controls import Choice, Column, Numbers, Reset, Switch, Tabs, Text
from relcore.ui.data_step import LifeDataInput, LogInput
from relcore.ui.fit_controls import fit_controls, table_controls
from relcore.ui.lists import Folds, Pick, Ticks
from relcore.ui.page import Page
from relcore.ui.slider import Slider, up_to
from relcore.ui.table_input import TableInput

__all__ = [
    "Action",
    "Choice",
    "Column",
    "Export",
    "Folds",
    "LifeDataInput",
    "LogInput",
    "Numbers",
    "Page",
    "Pick",
    "Reset",
    "Slider",
    "Switch",
    "TableInput",
    "Tabs",
    "Text",
    "Ticks",
    "fit_controls",
    "landing_page",
    "table_controls",
    "up_to",
]
