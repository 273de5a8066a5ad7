# A venue for `fixgw serve --config venue.yaml`. Every key is optional.

extends: $profile # the rules: a bundled profile, or the path of another venue file
comp_id: $comp_id # your TargetCompID(56); left out, the venue answers to $unnamed
start: open                     # or pre_open
clock: real                     # or manual: market time moves only by `fixgw ctl advance`

${session_defaults}sessions:                       # left out, any SenderCompID(49) may log on
  - comp_id: BROKER1
    $validation# ignores user-defined tags; strict rejects them; lenient ignores all unknown tags
    reset_on_logon: false       # true starts both sequence numbers at 1 on every Logon
    cancel_on_disconnect: false
    auction_notices: false      # true sends an IOI as each auction starts and ends
    # username: broker1
    # password_env: BROKER1_PASSWORD   # the name of an environment variable

classes:                        # left out, any underlying is listed on first use
  - underlying: XYZ
    increments: standard        # or penny, penny_all
    # series: [XYZ351221C00050000, XYZ351221C00200000]   # left out, any series of XYZ is listed on first use

house:                          # a market maker to trade against; left out, the books start empty
  default: {bid: 1.00, ask: 1.10}
  quotes:
    XYZ351221C00050000: {bid: 1.00, ask: 1.10}
    XYZ351221C00200000: {ask: 0.10}   # no bid, so a market sell meets the zero-bid rule

# rules:                        # change any of the profile's rules
#   market_orders_in_halt: queue
#   zero_bid: {report: false}
