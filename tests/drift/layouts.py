"""Edits to HTML pages after which the quoted words still stand. Model-written and model-labelled.

Each page marks its edit as `{old|new}`.
"""

import re
from typing import NamedTuple

_EDIT = re.compile(r"\{([^{}|]*)\|([^{}|]*)\}")


class Layout(NamedTuple):
    quote: str
    body: str
    claim: str | None = None

    @property
    def before(self):
        return _page(_EDIT.sub(r"\1", self.body))

    @property
    def after(self):
        return _page(_EDIT.sub(r"\2", self.body))


def _page(body):
    return f"<!doctype html><html><head><title>Page</title></head><body>{body}</body></html>"


def divs(*lines):
    return "".join(line if line[0] == "<" else f"<div>{line}</div>" for line in lines)


def card(*lines):
    return f'<div class="box">{divs(*lines)}</div>'


def items(*lines):
    return "<ul>" + "".join(f"<li>{line}</li>" for line in lines) + "</ul>"


def table(*rows, header=None):
    head = "<tr>" + "".join(f"<th>{cell}</th>" for cell in header) + "</tr>" if header else ""
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table>{head}{body}</table>"


LONG = "The ferry company refunds unused return tickets within fourteen working days."
SHORT = "A day pass costs 12 euros."
FILLER = "<p>Boats leave from the south quay, which has a waiting room and a small kiosk.</p>"


def under(top, sentence=LONG):
    return Layout(sentence, f"{top}<p>{sentence}</p>")


def followed_by(text):
    return Layout(LONG, f"<h1>Refunds</h1><p>{LONG}{{|{text}}}</p>{FILLER}")


STALE = {
    "item has another code": Layout(
        LONG, f"<h1>Errors</h1><ul><li><p>1</p>{FILLER}<li><p>{{404|410}}</p><p>{LONG}</p></ul>"
    ),
    "title names another product": under("<h1>{Marlin|Pike} ferry guide</h1><h2>Refunds</h2>"),
    "title has another year": under("<h1>Fares {2030|2031}</h1>", SHORT),
    "title has another version": under("<h1>Ticket API {v2|v3}</h1><h2>Refunds</h2>"),
    "title is archived": under("<h1>{|Archived: }Refund policy</h1>"),
    "title becomes a draft": under("<h1>Refund policy{| (draft)}</h1>"),
    "title gains a place": under("<h1>Refund policy{| for Canada}</h1>"),
    "title gains a bracketed place": under("<h1>Refund policy{| (Canada)}</h1>"),
    "title has another audience": under("<h1>Tickets for {adults|students}</h1>", SHORT),
    "title has another thing": Layout("$48", "<h1>Tern {kettle|toaster}</h1><div>$48</div>"),
    "title loses the claim's word": Layout(
        SHORT, f"<h1>{{Museum and garden|Museum}} tickets</h1><p>{SHORT}</p>", "Garden: 12 euros."
    ),
    "heading is legacy": under("<h1>Help</h1><h2>{|Legacy }Refunds</h2>"),
    "heading gains a time": under("<h1>Help</h1><h2>Refunds{| until 2024}</h2>"),
    "heading is negated": under("<h1>Help</h1><h2>What is {|not }covered</h2>"),
    "heading has a prefix": under("<h1>Help</h1><h2>{Refundable|Non-refundable} fares</h2>"),
    "heading has another place": under("<h1>Help</h1><h2>{Norway|Chile}</h2><h3>Refunds</h3>"),
    "heading has another noun": under("<h1>Help</h1><h2>Travel with {cats|dogs}</h2>"),
    "heading turns round": under("<h1>Fares</h1><h2>{Oslo to Kiel|Kiel to Oslo}</h2>", SHORT),
    "heading has another letter": under("<h1>Fares</h1><h2>Zone {A|B}</h2>", SHORT),
    "heading has another term": under("<h1>Fares</h1><h2>{1|2} Year Plan</h2>", SHORT),
    "heading has another step": under("<h1>Fares</h1><h2>Part {A|B} Costs</h2>", SHORT),
    "heading has another tier": under("<h1>Fares</h1><h2>Tier {I|II}</h2>", SHORT),
    "heading is put over it": under(f"<h1>Help</h1>{FILLER}{{|<h2>Freight</h2>}}"),
    "level puts it under legacy": under(
        f"<h1>Help</h1><h2>Old fares</h2>{FILLER}{{<h2>Refunds</h2>|<h3>Refunds</h3>}}"
    ),
    "subsection moves": Layout(
        LONG,
        f"<h1>Help</h1><h2>Freight</h2>{FILLER}{{<h3>Refunds</h3><p>{LONG}</p>|}}"
        f"<h2>Cars</h2><p>Book ahead.</p>{{|<h3>Refunds</h3><p>{LONG}</p>}}",
    ),
    "bold line has another name": under("<h1>Help</h1><p><b>{Marlin|Pike} line</b></p>"),
    "plain line has another name": under("<h1>Help</h1><div>{Norway|Chile}</div>"),
    "plain line gains a time": under("<h1>Help</h1>{|<div>Until June 2030</div>}"),
    "date over a report": Layout(
        "No incidents reported.",
        "<h1>Incidents</h1>"
        + card("{3|4} March 2031", "<p>No incidents reported.</p>")
        + card("2 March 2031", "<p>Search was slow.</p>"),
    ),
    "card is renamed": Layout(
        "$19", "<h1>Plans</h1>" + card("{Ketch|Yawl}", "For teams.", "$19") + card("Sloop", "$49")
    ),
    "card with a tagline is renamed": Layout(
        "$19",
        "<h1>Plans</h1>"
        + card("{Ketch|Yawl}", "For growing teams", "$19")
        + card("Sloop", "For large firms", "$49"),
    ),
    "price above its name moves": Layout(
        "$19", "<h1>Plans</h1>" + card("{$9|$19}", "Skiff") + card("{$19|$29}", "Ketch")
    ),
    "period after a price": Layout(
        "$19", "<h1>Plans</h1>" + card("Ketch", "$19", "per {month|week}") + card("Sloop", "$49")
    ),
    "billing note after a price": Layout(
        "$19",
        "<h1>Plans</h1>"
        + card("Ketch", "$19", "per seat", "billed {monthly|yearly}")
        + card("Sloop", "$49", "per seat", "billed monthly"),
    ),
    "price becomes a minimum": Layout("$19", "<h1>Ketch</h1>{|<div>From</div>}<div>$19</div>"),
    "price is marked was": Layout(
        "$19", "<h1>Ketch</h1>{|<div>Was</div>}<div>$19</div>{|<div>Now $15</div>}"
    ),
    "feature line moves": Layout(
        "Audit log",
        "<h1>Plans</h1>"
        + card("Skiff", "$9", "Email support", "{Audit log|}")
        + card("Ketch", "$19", "Email support", "{|Audit log}"),
    ),
    "feature's card is renamed": Layout(
        "Audit log",
        "<h1>Plans</h1>"
        + card("{Skiff|Yawl}", "$9", items("Email support", "Audit log"))
        + card("Ketch", "$19", items("Phone support")),
    ),
    "one of two copies goes": Layout(
        "Audit log",
        "<h1>Plans</h1>"
        + card("Skiff", "$9", "<ul><li>Backups</li>{<li>Audit log</li>|}</ul>")
        + card("Ketch", "$19", items("Backups", "Audit log")),
        "Skiff has an audit log.",
    ),
    "tick becomes a cross": Layout("Audit log", "<h1>Skiff</h1>" + items("{✓|✗} Audit log")),
    "tick before it becomes a cross": Layout(
        "Audit log", "<h1>Skiff</h1>" + card("✓", "Backups") + card("{✓|✗}", "Audit log")
    ),
    "tick after it becomes a cross": Layout(
        "Audit log", "<h1>Skiff</h1>" + card("Backups", "✓") + card("Audit log", "{✓|✗}")
    ),
    "one of many statuses changes": Layout(
        "Operational",
        "<h1>Status</h1>"
        + card("Search", "Operational")
        + card("Payments", "{Operational|Degraded performance}")
        + card("Mail", "Operational"),
        "Payments is operational.",
    ),
    "status of a quoted name": Layout(
        "Payments",
        "<h1>Status</h1>" + card("Payments", "{Operational|Down}") + card("Mail", "Operational"),
        "Payments is operational.",
    ),
    "terms swap definitions": Layout(
        "4 kg",
        "<h1>Stove</h1><dl><dt>{Weight|Load}</dt><dd>4 kg</dd><dt>Size</dt><dd>2 m</dd></dl>",
    ),
    "figures swap names": Layout(
        "1,200",
        "<h1>Port</h1>"
        + card("1,200", "{Arrivals|Departures}")
        + card("900", "{Departures|Ships}"),
    ),
    "grid columns swap": Layout(
        "50 GB",
        '<h1>Plans</h1><div class="grid grid-cols-3">'
        + divs("Feature", "{Skiff|Ketch}", "{Ketch|Skiff}", "Storage", "5 GB", "50 GB")
        + divs("Seats", "1", "10")
        + "</div>",
    ),
    "infobox label": Layout(
        "12,400", "<h1>Vardal</h1>" + table(("Region", "North"), ("{Population|Homes}", "12,400"))
    ),
    "plain first row names columns": Layout(
        "Team $40",
        "<h1>Plans</h1>" + table(("Plan", "{Monthly|Yearly}"), ("Solo", "$8"), ("Team", "$40")),
    ),
    "years over columns": Layout(
        "Team $40 $45",
        "<h1>Plans</h1>" + table(("Team", "$40", "$45"), header=("Plan", "{2030|2031}", "2032")),
    ),
    "summary has another subject": Layout(
        LONG,
        f"<h1>Help</h1><details><summary>{{Foot passengers|Lorries}}</summary>{FILLER}"
        f"<p>{LONG}</p></details>",
    ),
    "question has another subject": Layout(
        "You have 30 days.",
        "<h1>Help</h1><details><summary>Can I return {boots|socks}?</summary><p>Of course.</p>"
        "<p>You have 30 days.</p></details>",
    ),
    "event is cancelled": Layout(
        "Doors open at 7 pm.",
        "<h1>Events</h1>"
        + card("Jazz night", "{|Cancelled}", "<p>Doors open at 7 pm.</p>")
        + card("Quiz", "<p>Bring a pen.</p>"),
    ),
    "badge after the text": Layout(
        "Doors open at 7 pm.",
        "<h1>Events</h1><h3>Jazz night</h3><p>Doors open at 7 pm.</p><p>Bring a coat.</p>"
        "{|<span class=badge>Postponed</span>}<h3>Quiz</h3><p>Bring a pen.</p>",
    ),
    "badge above the heading": Layout(
        "$48",
        "<h1>Shop</h1>"
        + card("<h3>Mug</h3>", "$8")
        + card("{|Out of stock}", "<h3>Kettle</h3>", "$48"),
    ),
    "badge in the heading": under("<h1>Trips</h1><h2>Night boat{| <span>Sold out</span>}</h2>"),
    "badge under the title": under(
        "<h1>Night boat</h1>{|<div>This event has been cancelled</div>}<h2>Refunds</h2>"
    ),
    "stock line turns": Layout(
        "Ships within 2 days.",
        "<h1>Kettle</h1><div>$48</div><div>{In stock|Out of stock}</div>"
        "<p>Ships within 2 days.</p>",
    ),
    "however": followed_by(" However, lorry drivers must ask in writing."),
    "does not apply": followed_by(" This does not apply to group bookings."),
    "are excluded": followed_by(" Group bookings are excluded."),
    "only": followed_by(" This is only for tickets bought online."),
    "exception in a new paragraph": followed_by("</p><p>Exception: saver fares."),
    "note in a new paragraph": followed_by("</p><p>Note: saver tickets are not refunded."),
    "has ended": followed_by(" The offer ended on 1 May."),
    "exception in brackets": followed_by(" (Not valid in July.)"),
    "exception grows": Layout(
        LONG, f"<h1>Refunds</h1><p>{LONG} This does not apply to vans{{| or cars}}.</p>"
    ),
    "lead-in of broken lines": Layout(
        "(2) bring glass;",
        "<h1>Pool</h1><p>Guests {may|must not}:<br>(1) run;<br>(2) bring glass;<br>(3) dive.</p>",
    ),
    "sentence over a line break": Layout(
        "The drug helped", "<h1>Trial</h1><p>The drug helped<br>{62|2}% of the patients.</p>"
    ),
    "name over broken lines": Layout(
        "9:00 to 17:00", "<h1>Hours</h1><p><b>{Harbour|Airport} office</b><br>9:00 to 17:00</p>"
    ),
}

STANDING = {
    "byline has another hour": under("<h1>News</h1><p>3 May 2030 {1|2}:54 pm PDT by Ana Ruiz</p>"),
    "heading counts videos": under("<h1>News</h1>{<h3>(16 Videos)</h3>|}"),
    "share buttons run together": under("<h1>News</h1><p>Facebook{Twitter|X}Email</p>"),
    "steps gain numbers": Layout(
        LONG, f"<h1>Refunds</h1>{{|<ul><li><p>1</p>}}{FILLER}{{|</li><li><p>2</p>}}<p>{LONG}</p>"
    ),
    "title has a synonym": under("<h1>{Shipping|Delivery} policy</h1><h2>Refunds</h2>"),
    "title is another kind of text": under("<h1>Privacy {Policy|Notice}</h1>"),
    "title gains the site": under("<h1>{|Marlin }Terms of Service</h1><h2>Refunds</h2>"),
    "headline is rewritten": under(
        "<h1>{Ferry firm changes its rules|Passengers win faster refunds after long dispute}</h1>"
    ),
    "title has another verb": under("<h1>Pier works {end|finish}</h1>"),
    "title in title case": under("<h1>{How to Get a Refund|Getting Your Money Back}</h1>"),
    "title of a price list": Layout(
        "$19", "<h1>{Pricing|Plans and pricing}</h1><h3>Ketch</h3><div>$19</div>"
    ),
    "title is added": under("{|<h1>Marlin Ferries</h1>}<h2>Refunds</h2>"),
    "outer heading is reworded": under(
        "<h1>Help</h1><h2>{Before you travel|Before your trip}</h2><h3>Refunds</h3>"
    ),
    "outer heading is added": under("<h1>Help</h1>{|<h2>Money matters</h2>}<h3>Refunds</h3>"),
    "heading gains a general word": under("<h1>Help</h1><h2>{Refunds|Our refund policy}</h2>"),
    "heading gains a picture": under("<h1>Help</h1><h2>{|💶 }Refunds</h2>"),
    "heading is renumbered": under("<h1>Help</h1><h2>Section {4|5}: Refunds</h2>"),
    "heading becomes bold": under("<h1>Help</h1>{<h2>Refunds</h2>|<p><b>Refunds</b></p>}"),
    "heading is promoted": under(
        f"<h1>Help</h1><h2>Boarding</h2>{FILLER}{{<h3>Refunds</h3>|<h2>Refunds</h2>}}"
    ),
    "widget comes": under(
        f"<h1>Help</h1><h2>Refunds</h2>{FILLER}"
        "{|<aside><h2>Sign up for our newsletter</h2><p>It is free.</p></aside>}"
    ),
    "related story changes": under(
        f"<h1>News</h1>{FILLER}<aside><h3><a href=/a>{{Storm shuts the old north pier for 3 days"
        "|Council votes to buy a new crane}</a></h3></aside>"
    ),
    "feedback box goes": under(
        f"<h1>Help</h1>{FILLER}{{<div><h2>Was this page helpful?</h2><button>Yes</button></div>|}}"
    ),
    "byline": under("<h1>News</h1><p>By {Ana Reyes|Tom Weller}</p>", SHORT),
    "bare byline": under("<h1>News</h1><p>{Ana Reyes|Ana Reyes and Tom Weller}</p>"),
    "bare date": under("<h1>News</h1><p>{3 March 2031|9 July 2031}</p>"),
    "date stamp as a heading": under("<h1>Terms</h1><h4>Last revised {3 May|9 July} 2031</h4>"),
    "effective date": under("<h1>Terms</h1><p><b>Effective: {3 May|9 July} 2031</b></p>"),
    "reading time": under("<h1>News</h1><div>{4|5} min read</div>", SHORT),
    "votes": under("<h1>Stew</h1><div>{4.9 from 186|4.8 from 240} votes</div>", SHORT),
    "button": under("<h1>Stew</h1><div>{Print|Save recipe}</div>", SHORT),
    "advertisement": under(f"<h1>News</h1>{FILLER}{{|<div>AD</div>}}", SHORT),
    "picture's caption": under(
        "<h1>News</h1><figure><figcaption>{The pier in 2019|Walkers on the new pier}</figcaption>"
        "</figure>"
    ),
    "caption is renumbered": Layout(
        "Solo $8",
        "<h1>Plans</h1><p>Table {3|4}: Prices</p>" + table(("Solo", "$8"), header=("Plan", "Fee")),
    ),
    "listing is renumbered": under("<h1>Code</h1><p>Listing {3-2|3-4}: A loop</p>", SHORT),
    "reference is renumbered": Layout(
        "let x = 5;", "<h1>Code</h1><p>Listing {3-2|3-4} shows it:</p><pre>let x = 5;</pre>"
    ),
    "other card's price": Layout(
        "$19", "<h1>Plans</h1>" + card("Skiff", "{$9|$12}") + card("Ketch", "$19")
    ),
    "cards are reordered": Layout(
        "$19",
        "<h1>Plans</h1>"
        + card("{Skiff|Ketch}", "{$9|$19}", "<p>Cancel at any time.</p>")
        + card("{Ketch|Skiff}", "{$19|$9}", "<p>Cancel at any time.</p>"),
    ),
    "card is added": Layout(
        "$19",
        f"<h1>Plans</h1>{card('Skiff', '$9')}{{|{card('Yawl', '$14')}}}{card('Ketch', '$19')}",
    ),
    "card is called popular": Layout(
        "$19", "<h1>Plans</h1>" + card("Skiff", "$9") + card("Ketch", "{|Most popular}", "$19")
    ),
    "price of a feature's card": Layout(
        "Audit log", "<h1>Plans</h1>" + card("Ketch", "{$19|$24}", items("Backups", "Audit log"))
    ),
    "feature is added before it": Layout(
        "Audit log",
        "<h1>Plans</h1>"
        + card("Skiff", "$9", "Backups")
        + card("Ketch", "$19", "Backups", "{|Single sign-on}", "Audit log"),
    ),
    "other figure's name": Layout(
        "12", "<h1>Port</h1>" + card("37", "berths {free|closed}") + card("12", "boats waiting")
    ),
    "other service is down": Layout(
        "Operational",
        "<h1>Status</h1>"
        + card("Search", "{Operational|Major outage}")
        + card("Payments", "Operational"),
        "Payments is operational.",
    ),
    "system status": under(
        "<h1>Ferries</h1><p>Service status: {normal|delays}</p><h2>Refunds</h2>"
    ),
    "other event is cancelled": Layout(
        "Doors open at 7 pm.",
        "<h1>Events</h1>"
        + card("Jazz night", "<p>Doors open at 7 pm.</p>")
        + card("Quiz", "{|Cancelled}", "<p>Bring a pen.</p>"),
    ),
    "earlier event is cancelled": Layout(
        "Bring a pen.",
        "<h1>Events</h1><h3>Jazz night</h3>{|<span class=badge>Cancelled</span>}"
        "<p>Doors open at 7 pm.</p><h3>Quiz</h3><p>Bring a pen.</p>",
    ),
    "other infobox row": Layout(
        "Population 12,400",
        "<h1>Vardal</h1>"
        + table(("Mayor", "{Ana Reyes|Tom Weller}"), ("Region", "North"), ("Population", "12,400")),
    ),
    "style of tick": Layout("Audit log", "<h1>Skiff</h1>" + items("{✓|✔️} Audit log")),
    "unrelated sentence": followed_by(" The kiosk opens at six."),
    "unrelated negation": followed_by(" Dogs are not allowed in the kiosk."),
    "further detail": followed_by(" It sends the money to your card."),
    "other broken line": Layout(
        "Phone: 555 0100",
        "<h1>Contact</h1><p>Hours: {9 to 5|8 to 6}<br>Phone: 555 0100<br>Fax: 555 0101</p>",
    ),
    "sentence after a unit": Layout(
        "Let it rise at 70 °F.",
        "<h1>Bread</h1><p>Let it rise at 70 °F. Bake for {30|35} minutes.</p>",
    ),
}
