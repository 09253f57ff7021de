"""The statuses of work orders, as words and as SAP's lists of four-letter codes."""

import re

DONE, NOT_DONE, OPEN = "done", "not done", "open"

_WORDS = {
    NOT_DONE: """
        cancelled, canceled, can, rejected, deleted, void, open, wappr, appr, wsch, wmatl, wpcond, inprg, pending,
        in progress, on hold, waiting, annullato, annullata, respinto, aperto, aperta, anulado, anulada, cancelado,
        cancelada, rechazado, rechazada, abierto, abierta, pendiente, aberta, aberto, pendente, storniert, offen,
        annule, annulee, ouvert, en cours
    """,
    DONE: """
        closed, close, comp, complete, completed, done, chiuso, chiusa, eseguito, cerrado, cerrada, terminado,
        terminada, concluida, concluido, encerrada, fechada, abgeschlossen, erledigt, termine, terminee, cloture
    """,
}
_STATES = {" ".join(word.split()): state for state, words in _WORDS.items() for word in words.split(",")}
# In a list, the first of these that is there decides. The German codes follow the English ones.
_SAP = {
    NOT_DONE: ("ncmp", "dlfl", "dlt", "ndur", "lovm"),
    DONE: ("teco", "clsd", "cnf", "tabg", "abgs", "ruck"),
    OPEN: ("rel", "crtd", "frei", "erof"),
}
CANCELLED = re.compile(r"^(can|reject|delet|void|annul|anul|respint|rechaz|stornier|ncmp|dlfl|dlt|ndur|lovm)")
SOUNDS_OPEN = re.compile(r"^(init|plan|sched|wait|w[a-z]{3,5}$|hold|new|draft|appr|assign|request|releas|creat|ready)")


def sap_state(key: str) -> tuple[str, str] | None:
    """The state that an SAP status list gives, and the code that decides it."""
    codes = key.split()
    if all(len(code) <= 4 for code in codes):
        for state, deciding in _SAP.items():
            for code in deciding:
                if code in codes:
                    return state, code
    return None


def state_of(key: str) -> tuple[str | None, str]:
    """The state of a status in plain form, or None if it is not known, and the word that decides it."""
    return (_STATES[key], key) if key in _STATES else sap_state(key) or (None, key)
