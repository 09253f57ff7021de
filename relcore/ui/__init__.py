"""The frame of every dashboard. docs/dashboards.md shows how to write one.

This is the house style of relcore's own pages:

- The sidebar: "Data" first. "Units" after the other open groups but "Check".
- What is done now: "Today", in purple. A table's own values are "By the table", in grey.
- Colours: Blue is by age, orange by the calendar, sky blue visits, and grey running to failure. Green is planned work,
  and vermilion failures and their distribution.
- Rates: "a month" for a unit that is a word, and "per h" for a symbol.
- Chances: Reliabilities, availabilities and shares are percentages. A fault tree's probabilities and a network's
  unavailabilities are plain numbers, as they span many powers of ten.
- Names from a file: In straight quotes where a sentence could be misread.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
