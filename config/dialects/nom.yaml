# It follows Nasdaq's NOM and BX Options FIX System 1.3g (February 2019), and is not Nasdaq's own software.
extends: bx
description: The Nasdaq Options Market, after the NOM and BX Options FIX System 1.3g

meanings:
  ExecBroker: {SRCH: route, SEEK: route, DNR: do_not_route, POST: post_only, other: unsupported}
