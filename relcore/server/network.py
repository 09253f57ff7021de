"""The address that servers listen on."""

import os
import socket

from relcore.errors import InputError

LOOPBACK = "127.0.0.1"


def check_port(port: int) -> None:
    """Jupyter would move to another port without a word, and saved links would then lead nowhere."""
    with socket.socket() as probe:
        if os.name == "posix":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError as error:
            message = f"Port {port} cannot be used: {error.strerror}. Is relcore running already? Try another."
            raise InputError(message, "port") from None
