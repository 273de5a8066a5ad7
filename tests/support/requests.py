"""One good example of each message that a client may send, from MsgType(35) on, without the rest of the header."""

from tests.support.broker import SERIES, timestamp
from tests.support.harness import START_MS
from tests.support.trader import HIGHER, LEGS

TIME = f"60={timestamp(START_MS)}"
BUY = f"55={SERIES}|54=1|{TIME}|38=10|40=2|44=0.50"
SPREAD = f"54=1|55=XYZ|{LEGS}|{TIME}|38=10|40=2|44=-0.50"
CROSS = f"552=2|54=1|11=XA|38=10|54=2|11=XB|38=10|55={SERIES}|{TIME}|40=2|44=1.05"
BY_PARTS = "55=XYZ|48=ID|22=8|461=OCXXXX|167=OPT|541=20351221|202=50|207=X"

# In an order in which each finds what it is about.
APPLICATION = [
    f"35=D|50=DESK|115=FIRM|11=A|1=ACCOUNT|{BUY}|59=1|77=O|528=A|58=text",
    f"35=G|41=A|11=B|1=ACCOUNT|{BUY}|59=6|432=20351220",
    f"35=H|11=B|790=STATUS|55={SERIES}|54=1",
    "35=AF|584=MASS|585=7",
    f"35=F|41=B|11=C|55={SERIES}|54=1|{TIME}",
    f"35=D|11=PARTS|453=1|448=P|447=D|452=1|100=DNR|{BY_PARTS}|54=2|{TIME}|38=5|40=1",
    f"35=D|11=STOP|55={SERIES}|54=1|{TIME}|38=5|40=4|44=1.20|99=1.10|354=3|355=abc",
    f"35=AB|11=S1|1=ACCOUNT|{SPREAD}",
    f"35=AC|41=S1|11=S2|{SPREAD}",
    f"35=s|548=CROSS|549=1|550=0|{CROSS}",
    f"35=D|11=RESPONSE|55={SERIES}|54=2|{TIME}|38=10|40=2|44=1.04|23=1",
    f"35=S|117=Q|1=ACCOUNT|55={HIGHER}|132=0.90|133=1.20|134=5|135=5",
    f"35=i|117=MQ|296=1|302=SET|304=1|295=1|299=ENTRY|55={HIGHER}|132=0.95|133=1.15|134=5|135=5",
    f"35=Z|117=QC|298=1|295=1|55={HIGHER}",
    f"35=V|262=BOOK|263=1|264=0|265=1|267=3|269=0|269=1|269=2|146=1|55={SERIES}",
    "35=x|320=LIST|559=0|55=XYZ",
    f"35=e|324=SECURITY|55={SERIES}|263=1",
    "35=g|335=MARKET|263=1",
    f"35=q|11=ALL|530=2|311=XYZ|{TIME}",
    "35=j|45=2|372=8|379=A|380=0|58=text",
    "35=BE|923=USER|924=1|553=me|554=word",
]
ADMIN = [
    "35=0|112=PING",
    "35=1|112=PING",
    "35=2|7=1|16=0",
    "35=3|45=2|371=58|372=8|373=5|58=text",
    "35=4|123=Y|36=90",
    "35=A|34=1|98=0|108=30|141=Y|553=me",
    "35=5|58=text",
]
