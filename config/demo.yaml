# The venue that `fixgw serve` runs with no --config. It answers any CompID pair and lists any
# option on first use. Its house market maker quotes each new series and replenishes what trades.
extends: phlx-2018
house:
  default: {bid: 1.00, ask: 1.10}
  quotes:
    XYZ351221C00050000: {bid: 1.00, ask: 1.10}
    XYZ351221C00200000: {ask: 0.10}  # no bid, so a market sell meets the zero-bid rule
# Put one of these words in an order's Account(1) to ask for that outcome, whatever the market.
reactions:
  - when: {Account: FILL}
    then: [{do: fill}]
  - when: {Account: PARTIAL}
    then: [{do: fill, fraction: 0.5}]
  - when: {Account: BUST}
    then: [{do: fill}, {do: bust, after: 1}]
  - when: {Account: CORRECT}
    then: [{do: fill}, {do: correct, after: 1}]
  - when: {Account: CANCEL}
    then: [{do: cancel, after: 1}]
  - when: {Account: REJECT}
    then: [{do: reject}]
  - when: {Account: DONE}
    then: [{do: done_for_day, after: 1}]
