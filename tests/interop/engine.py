"""The child process that hosts QuickFIX initiators: JSON commands on standard input, JSON events on standard output.

The binding can crash when its objects are freed, so nothing here is ever freed and the tests never import it.
"""

import json
import os
import re
import sys
import threading
import traceback
from pathlib import Path

import quickfix

_OUTPUT = threading.Lock()


def _tell(session_id, kind, message=None):
    event = [session_id.getSenderCompID().getValue(), kind, message.toString() if message else ""]
    with _OUTPUT:
        print(json.dumps(event), flush=True)


def _put(part, tag, value):
    """A list is a repeating group, whose entries keep their fields in the order given."""
    if not isinstance(value, list):
        part.setField(tag, str(value))
        return
    for entry in value:
        order = quickfix.IntArray(len(entry) + 1)
        for place, member in enumerate([*entry, 0]):
            order[place] = int(member)
        group = quickfix.Group(tag, order[0], order)
        for member, each in entry.items():
            _put(group, int(member), each)
        part.addGroup(group)


class Relay(quickfix.Application):
    def onCreate(self, session_id):
        pass

    def onLogon(self, session_id):
        _tell(session_id, "logon")

    def onLogout(self, session_id):
        _tell(session_id, "logout")

    def toAdmin(self, message, session_id):
        _tell(session_id, "sent", message)

    def fromAdmin(self, message, session_id):
        _tell(session_id, "admin", message)

    def fromApp(self, message, session_id):
        _tell(session_id, "application", message)

    toApp = toAdmin


class Hosted:
    def __init__(self, comp_id, settings_path):
        settings = dict(re.findall(r"^(\w+)=(\S+)", Path(settings_path).read_text("utf-8"), re.MULTILINE))
        self._id = quickfix.SessionID(settings["BeginString"], comp_id, settings["TargetCompID"])
        self._relay = Relay()
        self._settings = quickfix.SessionSettings(settings_path)
        self._store = quickfix.FileStoreFactory(self._settings)
        self._log = quickfix.FileLogFactory(self._settings)
        self._initiator = quickfix.SocketInitiator(self._relay, self._store, self._settings, self._log)
        self._initiator.start()

    def send(self, msg_type, fields):
        message = quickfix.Message()
        message.getHeader().setField(35, msg_type)
        for tag, value in fields.items():
            _put(message.getHeader() if quickfix.Message.isHeaderField(int(tag)) else message, int(tag), value)
        quickfix.Session.sendToTarget(message, self._id)

    def log_out(self):
        quickfix.Session.lookupSession(self._id).logout()

    def log_on(self):
        quickfix.Session.lookupSession(self._id).logon()


def main():
    hosted = {}
    try:
        for line in sys.stdin:
            comp_id, command, *arguments = json.loads(line)
            if command == "start":
                hosted[comp_id] = Hosted(comp_id, *arguments)
            else:
                getattr(hosted[comp_id], command)(*arguments)
    except Exception:
        traceback.print_exc()
    os._exit(0)


if __name__ == "__main__":
    main()
