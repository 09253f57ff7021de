"""The headers and codes of work orders, in English, Italian, Spanish, Portuguese, German and French."""

import re
from collections.abc import Collection
from dataclasses import replace

from relcore.io.tables.roles import Role
from relcore.io.tables.words import header_words
from relcore.io.vocabulary import life
from relcore.io.vocabulary.common import METER, NAMED, PART, QUANTITY, UNIT

DATE = Role(
    "date",
    "Date",
    "date datetime timestamp data fecha datum",
    f"time ora hora event job work order evento intervento {life.FAILED_WORDS}",
)
EVENT = replace(
    life.STATUS,
    name="event",
    meaning="Kind of job",
    keys=f"{life.STATUS.keys} kind worktype action job activity intervento azione intervencion accion "
    "auftragsart auart wartungsart intervention",
    fillers=f"{life.STATUS.fillers} work order maintenance pm manutenzione mantenimiento orden ordine "
    "ordem manutencao ordre d",
)
POSITION = Role(
    "position",
    "Position in the unit",
    "position pos slot side cylinder wheel posizione lato cilindro ruota posicion lado rueda posicao seite cote",
    NAMED,
)
COST = Role(
    "cost",
    "Cost",
    "cost costs costo coste costi importo importe amount custo custos kosten istkosten gesamtkosten "
    "cout couts montant acttotalcost",
    "total totale actual job eur usd",
    "center centre centro",
    numeric=True,
)
DOWNTIME = Role(
    "downtime",
    "Downtime",
    "downtime down fermo parada inactividad paragem stillstand stillstandszeit ausfallzeit arret",
    f"time tempo tiempo temps d macchina {life.UNIT_WORDS}",
    numeric=True,
)
ORDER = Role(
    "order",
    "Order number",
    "order wo wonum workorder aufnr auftrag ordine orden ordem ordre",
    "work no nr num number numero id",
    only_sure=True,
)
STATE = Role("state", "State of the order", "")  # Known by its cells: its header is that of many an event column.
REPLACED = Role("replaced", "Says if a job replaced", "")  # Only by choice, as it takes jobs out of the lives.
DESCRIPTION = Role("description", "Description of the job", "")  # Only by choice, as it changes which jobs renew.
CLASS = Role("class", "Class of the unit", "")  # Only by choice, as it splits each part's lives.
# No header claims these. They are proposed where an export has the pieces of a cost and no total.
ADDED_COSTS = Role("material_cost", "Material cost, added", ""), Role("other_cost", "Another cost, added", "")
LOG_ROLES: tuple[Role, ...] = (
    UNIT,
    DATE,
    METER,
    EVENT,
    PART,
    POSITION,
    COST,
    DOWNTIME,
    STATE,
    REPLACED,
    DESCRIPTION,
    CLASS,
    QUANTITY,
    ORDER,
)
LOG_ROLES += ADDED_COSTS
COST_PIECES = {
    "cost": "labor labour labcost actlabcost manodopera obra lohn lohnkosten personalkosten oeuvre",
    "material_cost": "material materials parts spares matcost actmatcost materiali ricambi materiales repuestos "
    "materiais pecas materialkosten pieces",
    "other_cost": "service services contractor external other actservcost servizi servicios servicos fremdleistung",
}

# These words in a header lead only to a proposal.
DESCRIPTION_WORDS = """
    description desc descr text shorttext longtext summary title task problem remark remarks comment comments note notes
    details descrizione testo descripcion descricao texto beschreibung kurztext bezeichnung libelle designation
"""
CLASS_WORDS = "class model category family fleet type classe modello modelo clase categoria klasse typ modele"
UNIT_STAND_INS = "functional floc funcloc location loc sort technischer platz ubicacion sede local line"
_DATED = "date data fecha datum on since"
REGISTER_ROLES = (
    Role(
        "commissioned",
        "Commissioning date",
        "commissioned commissioning commission installed installation install installdate startup start acquired "
        "acquisition service messa installazione puesta instalacion instalacao inbetriebnahme mise",
        _DATED,
        "out end last next hours",
    ),
    Role(
        "retired",
        "Retirement date",
        "retired retirement decommissioned decommissioning disposed disposal scrapped sold end out dismissione baja "
        "retiro baixa stilllegung reforme",
        f"{_DATED} service",
    ),
    Role("status", "Status", "status state stato estado", "unit asset equipment machine operating current"),
    Role("class", "Class", CLASS_WORDS, "unit asset equipment machine object vehicle"),
    replace(METER, fillers=f"{METER.fillers} current latest last today now", vetoes="date"),
    replace(UNIT, keys=f"{UNIT.keys} id"),
)
IN_SERVICE = re.compile(r"^(operat|activ|running|in (service|use|serv|eserc|betrieb)|attiv|ativ|aktiv|inst)")
OUT_OF_SERVICE = re.compile(r"^(retired|decommis|scrap|sold|dispos|inactiv|dismess|baja|stillgelegt)")
# The date of the work itself is best, and the date on which it was due is worst.
DATE_RANKS = (
    "actfinish completed completion closed close done finished chiusura cierre conclusao abschluss istende cloture",
    "actstart actual performed failure failed breakdown",
    "start bscstartdate inizio inicio beginn eckstart debut",
    "finish end fine fin fim ende eckende",
    "created creation opened open reported reportdate raised entered apertura creacion abertura erfasst angelegt",
    "due target targstartdate targcompdate planned scheduled schedstart schedfinish required next scadenza prevista "
    "vencimiento fallig echeance",
)
DATE_PIECES = ("year anno ano jahr annee", "month mese mes monat mois", "day giorno dia tag jour")
# A column of true and false under one of these words says what kind of job a row is.
TRUE_MEANS = {
    "preventive": "preventive preventative planned scheduled pm preventiva preventivo programmata preventif geplant",
    "failure": "corrective unplanned unscheduled correttiva correctivo corretiva correctif ungeplant",
}
# A site's own code often starts with one of these.
CODE_HINTS = {
    "other": "pdm pred cbm cond ins acd acc proj prj mod cap cal saf",
    "preventive": "prm prev ppm pm plan sch serv svc rout per wart entret revis",
    "failure": "crm cor cm brk bre bd bkd eme urg rep unp uns fail fau rea rip depann",
}
REPLACING = re.compile(r"\b(replac|renew|chang|exchang|swap|sostitu|sustitu|cambi|reemplaz)|^(yes|y|true|si|1|x)$")
REPAIRING = re.compile(r"\b(repair|ripar|repar)")

# In the order in which they win when several fall at one moment.
EVENTS = ("failure", "preventive", "install", "end", "meter_change", "other")
FAILURE, PREVENTIVE, INSTALL, END, METER_CHANGE, OTHER = range(len(EVENTS))
_PHRASES = {
    "failure": ", ".join(life.FAILED_WORDS.split()) + ", f, corrective, corrective maintenance, unplanned, "
    "correttiva, correttivo, correctivo, correctiva, manutenzione correttiva, mantenimiento correctivo, cm, bm, em, "
    "emergency, reactive, unscheduled, breakdown maintenance, corretiva, corretivo, manutencao corretiva, falha, "
    "korrektiv, storung, ausfall, instandsetzung, correctif, curatif, curative, panne",
    "preventive": "preventive, preventative, preventive replacement, planned replacement, planned, scheduled, pm, "
    "preventiva, preventivo, programmata, programado, sostituzione preventiva, cambio preventivo, "
    "preventive maintenance, planned maintenance, manutenzione preventiva, mantenimiento preventivo, "
    "manutencao preventiva, praventiv, vorbeugend, preventif",
    "install": "install, installed, installation, commissioning, commissioned, installazione, montaggio, "
    "instalacion, montaje",
    "end": "end, end of observation, fine, fine osservazione, fin, fin de observacion, fin observacion",
    "meter_change": "meter change, meter replaced, cambio contatore, cambio contaore, cambio de contador, "
    "cambio de horometro, cambio horometro",
    "other": "other, inspection, adjustment, lubrication, cleaning, altro, ispezione, regolazione, lubrificazione, "
    "otro, inspeccion, ajuste, lubricacion, insp, pdm, predictive, calibration, inspecao, inspektion",
}
EVENT_WORDS = {phrase: kind for kind, phrases in _PHRASES.items() for phrase in phrases.split(", ")}
EVERY = {"all", "tutti", "tutte", "todos", "todas", "*"}


def event_meanings(header: str, keys: Collection[str]) -> dict[str, str]:
    """A life table's "suspended" is not guessed: in a log it can be a preventive job or the end."""
    failures = {k: m for k, m in life.status_meanings(header, keys).items() if m == life.FAILURE and k != "g"}
    return {word: kind for word, kind in EVENT_WORDS.items() if word != "f"} | failures | flag_meanings(header, keys)


def flag_meanings(header: str, keys: Collection[str]) -> dict[str, str]:
    """What true and false mean under a header such as "Preventive" or "Is unplanned". Empty for any other column."""
    named = set(header_words(header)[0]) - {"is", "flag", "maintenance", "job", "work", "order"}
    yes, no = (
        life.YES | {"t", "wahr", "ja", "sim", "oui", "vrai"},
        life.NO | {"f", "falsch", "nein", "nao", "non", "faux"},
    )
    for meaning, words in TRUE_MEANS.items():
        if named and named <= set(words.split()) and set(keys) <= yes | no:
            return dict.fromkeys(yes, meaning) | dict.fromkeys(
                no, "failure" if meaning == "preventive" else "preventive"
            )
    return {}
