"""A child process in which QuickFIX logs on over TLS, sends an order and prints the answer."""

import os
import sys
import threading

import quickfix

ORDER = {11: "Q1", 55: "XYZ351221C00050000", 54: "1", 38: "1", 40: "2", 44: "0.50", 60: "20260105-14:30:00"}


class Application(quickfix.Application):
    def onCreate(self, *_):
        pass

    onLogout = toAdmin = fromAdmin = toApp = onCreate

    def onLogon(self, session_id):
        message = quickfix.Message()
        message.getHeader().setField(35, "D")
        for tag, value in ORDER.items():
            message.setField(tag, value)
        quickfix.Session.sendToTarget(message, session_id)

    def fromApp(self, message, session_id):
        print(message.toString(), flush=True)
        os._exit(0)


if not hasattr(quickfix, "SSLSocketInitiator"):
    sys.exit("no TLS")
application, settings, store = Application(), quickfix.SessionSettings(sys.argv[1]), quickfix.MemoryStoreFactory()
log = quickfix.ScreenLogFactory(settings)
initiator = quickfix.SSLSocketInitiator(application, store, settings, log)
initiator.start()
threading.Event().wait()
