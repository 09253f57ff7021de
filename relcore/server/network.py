"""The address that servers listen on."""

import errno
import ipaddress
import os
import socket

from relcore.errors import InputError

LOOPBACK = "127.0.0.1"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host == "localhost"


def addresses(host: str, port: int, base_url: str) -> tuple[str, str | None]:
    """The address to open on this computer and, where the server listens on all its addresses, that for others."""
    own = {"": LOOPBACK, "0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
    here = f"http://[{own}]:{port}{base_url}" if ":" in own else f"http://{own}:{port}{base_url}"
    return here, None if own == host else f"http://{socket.gethostname().lower()}:{port}{base_url}"


def check_port(port: int, host: str = LOOPBACK) -> None:
    """Jupyter would move to another port without a word, and saved links would then lead nowhere."""
    with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
        if os.name == "posix":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((host, port))
        except OSError as error:
            if error.errno not in (errno.EADDRINUSE, errno.EACCES):
                raise InputError(f"This computer cannot listen on {host}: {error.strerror}.", "host") from None
            message = f"Port {port} cannot be used: {error.strerror}. Is relcore running already? Try another."
            raise InputError(message, "port") from None
