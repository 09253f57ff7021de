"""The words of event logs in English, Italian and Spanish."""

import re
from collections.abc import Collection
from dataclasses import replace

from relcore.io.tables.roles import Role
from relcore.io.vocabulary import life

_NAMED = "id no nr n number name code num numero nome nombre codice codigo"
METER_WORDS = "meter odometer odo reading counter hourmeter smu contatore contaore lettura horometro odometro "
METER_WORDS += "lectura contador"

UNIT = Role(
    "unit",
    "Unit or machine",
    "unit asset assetnum machine equipment truck bus vehicle engine excavator turbine pump aircraft serial tag "
    "macchina unita veicolo mezzo camion motore pompa apparecchiatura matricola maquina equipo unidad vehiculo autobus "
    "activo motor bomba",
    _NAMED,
    "type model tipo modello modelo measure misura medida description price",
)
DATE = Role(
    "date",
    "Date",
    "date datetime timestamp data fecha",
    f"time ora hora event job work order evento intervento {life.FAILED_WORDS}",
)
METER = Role(
    "meter",
    "Meter reading",
    f"{METER_WORDS} time t age tempo tiempo {life.UNIT_WORDS}",
    life.TIME.fillers + " truck machine",
    f"{life.NOT_A_LIFE} duration durata duracion actual manodopera hombre",
    numeric=True,
)
EVENT = replace(
    life.STATUS,
    name="event",
    meaning="Kind of job",
    keys=f"{life.STATUS.keys} kind worktype action job activity intervento azione intervencion accion",
    fillers=f"{life.STATUS.fillers} work order maintenance pm manutenzione mantenimiento orden ordine",
)
PART = Role(
    "part",
    "Part",
    "part component comp material item itemnum componente parte ricambio materiale articolo pieza repuesto articulo",
    f"{_NAMED} type replaced failed tipo",
)
POSITION = Role(
    "position",
    "Position in the unit",
    "position pos slot side cylinder wheel posizione lato cilindro ruota posicion lado rueda",
    _NAMED,
)
COST = Role(
    "cost",
    "Cost",
    "cost costs costo coste costi importo importe amount",
    "total totale actual job eur usd",
    "center centre centro",
    numeric=True,
)
DOWNTIME = Role(
    "downtime",
    "Downtime",
    "downtime down fermo parada inactividad",
    f"time tempo tiempo macchina {life.UNIT_WORDS}",
    numeric=True,
)
STATE = Role("state", "State of the order", "")  # Known by its cells: its header is that of many an event column.
REPLACED = Role("replaced", "Says if a job replaced", "")  # Only by choice, as it takes jobs out of the lives.
LOG_ROLES = (UNIT, DATE, METER, EVENT, PART, POSITION, COST, DOWNTIME, STATE, REPLACED)
REPLACING = re.compile(r"\b(replac|renew|chang|exchang|swap|sostitu|sustitu|cambi|reemplaz)|^(yes|y|true|si|1|x)$")
REPAIRING = re.compile(r"\b(repair|ripar|repar)")
CANCELLED = {"cancelled", "canceled", "can", "rejected", "deleted", "void", "annullato", "annullata", "respinto"}
CANCELLED |= {"anulado", "anulada", "cancelado", "cancelada", "rechazado", "rechazada"}
NOT_DONE = {"open", "wappr", "appr", "pending", "aperto", "aperta", "abierto", "abierta", "pendiente"}
DONE = {"closed", "close", "comp", "complete", "completed", "done", "teco", "clsd", "chiuso", "chiusa", "eseguito"}
DONE |= {"cerrado", "cerrada", "terminado", "terminada"}

# In the order in which they win when several fall at one moment.
EVENTS = ("failure", "preventive", "install", "end", "meter_change", "other")
FAILURE, PREVENTIVE, INSTALL, END, METER_CHANGE, OTHER = range(len(EVENTS))
_PHRASES = {
    "failure": ", ".join(life.FAILED_WORDS.split()) + ", f, corrective, corrective maintenance, unplanned, "
    "correttiva, correttivo, correctivo, correctiva, manutenzione correttiva, mantenimiento correctivo",
    "preventive": "preventive, preventative, preventive replacement, planned replacement, planned, scheduled, pm, "
    "preventiva, preventivo, programmata, programado, sostituzione preventiva, cambio preventivo",
    "install": "install, installed, installation, commissioning, commissioned, installazione, montaggio, "
    "instalacion, montaje",
    "end": "end, end of observation, fine, fine osservazione, fin, fin de observacion, fin observacion",
    "meter_change": "meter change, meter replaced, cambio contatore, cambio contaore, cambio de contador, "
    "cambio de horometro, cambio horometro",
    "other": "other, inspection, adjustment, lubrication, cleaning, altro, ispezione, regolazione, lubrificazione, "
    "otro, inspeccion, ajuste, lubricacion",
}
EVENT_WORDS = {phrase: kind for kind, phrases in _PHRASES.items() for phrase in phrases.split(", ")}
EVERY = {"all", "tutti", "tutte", "todos", "todas", "*"}


def event_meanings(header: str, keys: Collection[str]) -> dict[str, str]:
    """A life table's "suspended" is not guessed: in a log it can be a preventive job or the end."""
    failures = {k: m for k, m in life.status_meanings(header, keys).items() if m == life.FAILURE and k != "g"}
    return {word: kind for word, kind in EVENT_WORDS.items() if word != "f"} | failures
