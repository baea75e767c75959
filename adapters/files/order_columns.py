"""The names that order exports usually give their columns."""

from itertools import product

from adapters.files.columns import Column


def _numbered(things: str) -> str:
    endings = ("id", "no", "nr", "num", "number", "code", "ref", "reference")
    return " ".join(map("".join, product(things.split(), endings)))


_ORDER = (
    _numbered("order salesorder customerorder")
    + " order salesorder auftrag auftragsnummer auftragsnr bestellnummer bestellnr"
    + " commande numerodecommande pedido ordine ordernummer",
    _numbered("invoice document shipment delivery picklist transaction") + " invoice",
)
# "Item" and "Product" as often hold a description, so any name of a code comes before them.
SKU_NAMES = (
    _numbered("sku item product article material part")
    + " sku stockcode stockno itemsku productsku lineitemsku variantsku artikelnummer artikelnr"
    + " codearticle",
    "item product article material part artikel articulo articolo produit producto",
    "ean gtin upc barcode",
)
QUANTITY_NAMES = (
    "quantity qty pcs pieces units orderquantity orderqty orderedquantity orderedqty"
    " quantityordered qtyordered lineitemquantity menge anzahl stuck quantite cantidad quantita"
    " aantal",
    "ordered count",
)
_TIME = (
    "orderdate orderdatetime ordertimestamp orderedat dateordered auftragsdatum bestelldatum",
    "date datetime timestamp invoicedate created createdat createdon creationdate purchasedate"
    " datum fecha at",
    "time ordertime seconds",
)
_CLOCK = ("ordertime", "time invoicetime uhrzeit zeit heure hora")

ORDER_COLUMNS = (
    Column("order", _ORDER, required=True, is_key=True),
    Column("sku", SKU_NAMES, required=True, is_key=True),
    Column("quantity", QUANTITY_NAMES, required=True),
    Column("time", _TIME),
    Column("time of day", _CLOCK),
)
SKU_KEY = Column("sku", ("sku", *SKU_NAMES), required=True, is_key=True)
