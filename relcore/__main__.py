"""``python -m relcore``, for where the ``relcore`` command is not on the path."""

from relcore.cli import app

app(prog_name="relcore")
