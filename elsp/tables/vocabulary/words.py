"""The words by which files name their columns and mark their rows.

They are in English, German, French, Spanish, Italian, Dutch, Portuguese, Polish and Swedish. They
only spare questions: a word that is missing leads to one, where it matters. In the lists, `*` is
any letters, as in a compound word, and `_` a space. Accents and case do not count.
"""

import re
from functools import lru_cache

from elsp.tables.vocabulary import SWITCH_WORDS, plain

Meaning = str  # one of the keys of _IN_HEADERS


def _any_of(words: str) -> re.Pattern[str]:
    choices = (word.replace("*", r"\w*").replace("_", "[ -]") for word in words.split())
    return re.compile(rf"(?<!\w)(?:{'|'.join(choices)})(?!\w)", re.IGNORECASE)


_BLOCKED = (
    "*block* quarant* *sperr* bloqu* blocc* *blok* cuarentena quarentena kwarantann* karantan "
    "sparr* hold held reject* rechaz* rejet* refus* scrap* schrott* ausschuss rebut* scart* "
    "damage* defect* defekt* beschadig* danad* endommag* afgekeurd expired abgelaufen perime* "
    "caducad* vencid* scadut* recall* restricted nicht_frei non_?conform* obsolete "
    "un(usable|available|released|sal?e?able|sellable) no[nt]_?(usable|available|released|"
    "nettable|sal?e?able|sellable|ok|disponib*) nok destroy* writ*_off fail(ed)? mrb"
)
_TESTED = "inspect* inspecc* qc qa qi quality qualit* calidad kwaliteit* *pruf* keuring"
_CANCELLED = (
    "cancel* stor(no|niert)* annul* anul* geannuleerd void* reject* abgesagt absage* delet*"
)
_DELIVERED = (
    "delivered shipped dispatched despatched invoiced billed fulfilled issued sent "
    "*geliefert* versandt versendet fakturiert livre(e|s|es)? expedie(e|s|es)? "
    "entregad* enviad* servid* consegnat* "
    "spedit* evas[oa] geleverd* verzonden entregue* dostarcz* levererad*"
)
_OPEN = (
    "open outstanding remain* unshipped undelivered unfulfilled pending back_?order* backlog "
    "to_(be_)?(deliver|ship|invoice)* offen* rest(e|ant|ante|menge)? a_livrer ouvert* pendiente* "
    "pendente* abiert* apert* abert* residu* inevas* openstaand* te_leveren otwart* oppen"
)
_TOTAL = (
    "(sub|grand|sous)?_?tot(al|als|ale|ali|aal|aux|alt) sum *summe gesamt* *ergebnis "
    "(overall_)?results? suma somme razem summa eindtotaal all_(products|items|locations)"
)
_MEAN = "averages? avg mean mittelwert durchschnitt moyenne promedio"
_SERIAL = "line lines pos position ligne linea riga regel ean gtin upc barcode sscc serial priority"
_SITE = (
    "warehouse* wh whse site plant depot store dc branch company lager werk standort "
    "magasin entrepot almacen magazzino magazijn armazem magazyn usine planta factory"
)
_ANY_PLACE = "location* loc area emplacement ubicacion ubicazione locatie"
_BIN = "sloc bin zone aisle rack shelf room bay pallet(_(id|no))? subinventory lagerort lagerplatz"
_IN_HEADERS: dict[Meaning, str] = {
    "product": "products? sku items? parts? material* matnr arti[ck]* produ[ikc]t* produto "
    "prodotto ref reference referencia teil(e?n*)? towar indeks row_labels",
    "description": "desc descr* name *bezeichnung *text libelle designation nombre "
    "omschrijving nazwa opis benamning",
    "remark": "comments? notes? remarks? bemerkung*",
    "attribute": "family brand category group size colou?r flavou?r format abc",
    "type": "types? kind typ art auftragsart bewegungsart belegart tipo soort",
    "serial": _SERIAL,
    "site": _SITE,
    "factor": "conversion conv factor faktor umrechn* facteur numerator",
    "code": f"code codes codigo codice kod no nr num number *nummer numero id # year jahr "
    f"{_SERIAL}",
    "batch": "batch* lot lots lote lotto charge* partij partia lotnummer",
    "place": f"{_ANY_PLACE} {_BIN}",
    "party": "customers? client* kund* klant* klient* (ship|sold)_to region* country channel "
    "buyer debtor consignee market account kanal canal land pays pais paese territory",
    "status": "*status* state stage stato statut etat estado situacao zustand disposition "
    "condition (stock|inventory)_(type|category) bestandsart type_de_stock",
    "unit": "uom u_m um units?_of_measure (base|sales|stock|order)_unit *einheit me bme vme bun "
    "meins unite unidad unidade unita eenheid jm enhet",
    "series": "key_?figures? measures? kennzahl* series scenario version data_?type row_type "
    "indicateur indicador metric",
    "quantity": "qty qtys quantit* qte qta qnty *menge* anzahl cantidad* cant aantal hoeveelheid "
    "qtd qtde quantidade ilosc antal kvantitet",
    "stock": "stocks? inventory *bestand* existencia* inventario giacenz* scort* *voorraad "
    "estoque zapas* stan on_?hand soh qoh lagersaldo system book soll*",
    "closing": "closing close ending end final* balance bal saldo solde end(bestand|saldo) "
    "schluss* eind* koncow* utgaende current aktuell* actuel today this_week cl c_f",
    "usable": "unrestricted labst frei* libre* liber[oa] vrij* usable good released sal?e?able "
    "sellable nettable",
    "available": "avail* atp free verfugbar* disponi* beschikba* dostepn* tillganglig*",
    "counted": "count counted physi* gezahlt* zahl(menge|bestand) ist(bestand|menge)? comptee? "
    "contad* contat* fisic* geteld* actual",
    "opening": "opening begin* start* initial* inicial iniziale anfang* poczatk* ingaende "
    "previous prev prior last vorwoche vorjahr* precedent* anterior op b_f",
    "movement": "^in(?=$|_(qty|quantity|value)) (?<=qty_)in$ (?<=stock_)in$ (?<=quantity_)in$ out "
    "inward* outward* inbound outbound receipts? received issues? issued incoming outgoing "
    "*transit* transfer* on_order ordered orders sold sales produced production consum* adjust* "
    "differen* diff variance abweichung ecart zugang* abgang* *eingang *ausgang entrees? "
    "sorties? entradas? salidas? saidas? entrat* uscit* projected forecast* demand wip returns?",
    "blocked": f"{_BLOCKED} {_TESTED}",
    "reserved": "reserv* alloc* committed",
    "money": "value price cost costs revenue turnover *wert *preis betrag umsatz valeur prix "
    "montant valor precio importe importo valore prezzo waarde prijs bedrag wartosc cena eur "
    "usd gbp chf",
    "measure": "weight *gewicht poids peso days? tage jours dias age cover* reichweite % percent "
    "min max minimum maximum mindest* melde* safety sicherheit* securite seguridad reorder "
    "target size per accuracy error",
    "total": f"{_TOTAL} {_MEAN}",
    "date": "dates? *datum *termin data fecha dt day tag",
    "expiry": "*expir* exp best_before bbd bbe use_by sell_by sled shelf_life mhd *verfall* "
    "*haltbar* ablauf* dlc dluo ddm peremption caducidad vencimiento scadenza tht houdba* "
    "vervaldatum validade waznosc* bast_fore use_before (valid|good)_(until|to|till) gultig_bis",
    "count date": "count* as_(of|at|on) snapshot stichtag inventur* zahl* bestands* stand stock* "
    "inventory inventa* report* recuento conteo comptage tel(datum|ling)",
    "other date": "order_(date|day) date_(of_)?order* ordered orderdatum creat* entry entered "
    "doc document booked placed posting invoice* bestell* auftrags* beleg* erfass* angelegt "
    "commande pedido ordine bestel* zamowien* receipt received gr manufactur* mfg prod produc* "
    "herstell* *eingang* fabrica* movement moved changed modified updated",
    "due": "due deliver* del ship* dispatch* despatch* requ* req promis* confirm* need* wanted "
    "deadline eta etd *liefer* wunsch* fallig* versand* bestatigt* livraison echeance expedition "
    "entrega vencimiento consegna scadenza lever* dostaw* termin",
    "actual": f"actual* tatsachlich* ist reelle real effettiva {_DELIVERED}",
    "ending": "w_e we (week|wk)_?end* end ending ended wochenende endet bis fin fine eind* to",
    "starting": "w_[cbs] w[cb] (week|wk)_of commenc* begin* start* from ab debut inicio",
    "order": "orders? so po *auftrag* bestell* beleg* document doc commandes? pedidos? ordin[ei] "
    "order(nummer|nr) zamowieni* encomenda* bon",
    "ordered": "ordered orders order bestellt* auftrags* bestell* commandee? pedid[ao]s? "
    "ordinat* besteld* demand",
    "open": f"{_OPEN} balance bal saldo solde due left",
    "delivered": f"{_DELIVERED} liefermenge",
    "cancelled": _CANCELLED,
    "extra": "extra on_top additional zusatz* supplementaire adicional",
    "forecast": "forecast* fcs?t fc demand *prognos* progno* *bedarf* absatz* previs* pronostic* "
    "demanda? domanda vraag sales_plan requirements? consensus",
    "past due": "past_?due overdue backlog arrears late back_?orders? ruckstand* uberfallig* "
    "retard atrasad* vencid* arretrat* achterstand* zaleg*",
}
_HEADER_PATTERNS = {meaning: _any_of(words) for meaning, words in _IN_HEADERS.items()}
# A column that ends in one of these holds labels, even if they are numbers: 'Stock location'.
LABELS: frozenset[Meaning] = frozenset(
    (
        "product",
        "description",
        "code",
        "batch",
        "place",
        "site",
        "party",
        "status",
        "unit",
        "date",
        "remark",
    )
)

TOTAL, MEAN, SUMMARY = _any_of(_TOTAL), _any_of(_MEAN), _any_of(f"{_TOTAL} {_MEAN}")
# A row with such a label is a total only if its figures are: 'All' may be the only customer.
MAYBE_TOTAL = _any_of("all(_*)? alle(_*)? tou(s|tes) tod[oa]s tutt[ie] summary overall σ")
BLOCKED_STOCK = _any_of(_BLOCKED)
TESTED_STOCK = _any_of(f"{_TESTED} returns? retour* pending *transit*")
USABLE_STOCK = _any_of(
    "ok good avail* released unrestricted unblocked free usable approved accepted pass(ed)? active "
    "normal nettable sal?e?able sellable in_stock on_hand frei* verfugbar libre* libere* "
    "disponi* conforme liber(o|a|ad[oa]) vrij* beschikbaar dostepn* godkand"
)
CLOSED_ORDER = _any_of(
    f"{_CANCELLED} {_DELIVERED} closed complete* done finished erledigt abgeschlossen geschlossen "
    "clos(e|es)? cloture* solde* termine* cerrad* chius* gesloten afgehandeld fechad* zamkni* "
    "zrealizowan* stangd makulerad lost verloren perdue?"
)
OPEN_ORDER = _any_of(
    f"{_OPEN} new confirm* released approved active firm accepted booked entered ordered planned "
    "scheduled allocated pick* packed ready await* in_(progress|process) processing overdue late "
    "ok won neu bestatigt freigegeben in_(arbeit|bearbeitung) en_cours confermat* bevestigd"
)
NOT_AN_ORDER = _any_of(
    "quot(e|es|ation) offer angebot devis draft entwurf returns? retour* credit_(memo|note) "
    "gutschrift forecast prognose"
)
ANY_PLACE = _any_of(_ANY_PLACE)
WITHIN_A_SITE = _any_of(
    f"{_BIN} storage racking row level floor dock yard staging pick* bulk reserve overflow main "
    "cold(_?store)? chill* freezer frozen ambient dry fg finished goods regal fach gang"
)
COMPANY = _any_of("ltd limited plc inc llc corp co gmbh ag kg sa sas sarl sl srl spa bv nv ab oy")
LOOSE = _any_of("loose full whole odd lose voll* anbruch* vrac suelt*")
DAYS_LEFT = _any_of("days_(to|until|till|left|remaining) remaining_shelf_life_days tage_bis")
PARTLY = _any_of("part partial* partly teil* partiel* parcial* parzial* deels gedeeltelijk")
NEGATION = _any_of("not non no nicht niet nao nie")
NOT_DEMAND = _any_of(
    "stock* inventory *bestand* projected supply receipts? production produktion* planned "
    "orders? *auftrag* commandes? pedidos? ordini actuals? history last_year cover* accuracy "
    "error budget value revenue dependent remain* consum* net"
)
_GENERIC = _any_of("name names desc descr* text code id no nr num number # ref reference")
SHARE = _any_of("% pct percent* prozent* pourcent* porcent* probability")
DELIVERED = _any_of(f"{_DELIVERED} closed complete*")
SALE = _any_of(
    "sales? sold orders? invoice[ds]? shipments? deliver(y|ies) verkauf* ventes? ventas?"
)
# A share or a time under such a header says nothing of how much is made or wanted.
BESIDE_THE_POINT = _any_of(
    "discount rabatt margin* marge vat mwst tax accuracy error mape bias variance growth trend abv "
    "alcohol fat sugar share mix cumulative load utili[sz]ation lead transit cv variab*"
)
DISCONTINUED = _any_of(
    "discont* obsole* delist* phased?_?out end_of_life eol inactive retired auslauf*"
)
CLEAN = r"\b(cips?|clean\w*|wash\w*|sanit\w*|reinigung)\b"
CREW = re.compile(r"\b(setters?|operators?|fitters?|technicians?|mechanics?|crews?|einrichter)\b")
TOOL = re.compile(r"\b(moulds?|molds?|dies?|tools?|tooling|werkzeug)\b")


@lru_cache(maxsize=8192)
def bare(text: str) -> str:
    """A text's words alone, in lower case and with no accents."""
    return " ".join(re.findall(r"[^\W_]+|[#%]", plain(text).replace("ł", "l")))


@lru_cache(maxsize=8192)
def meanings(header: str) -> frozenset[Meaning]:
    """All that the words of a header could stand for. The reader of each file weighs them."""
    text = bare(header)
    found = {meaning for meaning, pattern in _HEADER_PATTERNS.items() if pattern.search(text)}
    if re.search("[$€£¥]", header):
        found.add("money")
    if "date" in found:  # 'Due day' is no number of days
        found.discard("measure")
    return frozenset(found)


@lru_cache(maxsize=8192)
def subject(header: str) -> frozenset[Meaning]:
    """What the header's last telling word means. 'Factory name' is about a factory, not a name."""
    text = " ".join(_GENERIC.sub("", bare(header.partition("(")[0])).split())
    if "type" in meanings(text) or not text:
        return meanings(header) & {"type"} or meanings(header)
    return meanings(text.split()[-1]) | (meanings(text) & {"party"})


def has(words: re.Pattern[str], text: str) -> bool:
    """Whether a text has any of these words."""
    return bool(words.search(bare(text)))


def yes_or_no(text: str) -> bool | None:
    """An empty cell says no. None for a word that says neither."""
    word = bare(text) or text.strip(" -")
    return word in ("o", "s", "extra") or SWITCH_WORDS.get(word)  # oui and sí, and an order's mark


def says(answer: bool, text: str) -> bool:
    """Whether a text is a yes, or a no, as `answer` asks."""
    return yes_or_no(text) is answer
