"""Names for the tags and message types that code outside `wire` and `dialects` speaks of.

They are the specification's names. They are plain constants and not enums, which are several times slower to look up.
"""

from typing import Final


class Tag:
    ACCOUNT: Final = 1
    AVG_PX: Final = 6
    BEGIN_SEQ_NO: Final = 7
    BEGIN_STRING: Final = 8
    BODY_LENGTH: Final = 9
    CHECK_SUM: Final = 10
    CL_ORD_ID: Final = 11
    CUM_QTY: Final = 14
    END_SEQ_NO: Final = 16
    EXEC_ID: Final = 17
    EXEC_INST: Final = 18
    EXEC_REF_ID: Final = 19
    EXEC_TRANS_TYPE: Final = 20
    IOI_ID: Final = 23
    IOI_REF_ID: Final = 26
    IOI_TRANS_TYPE: Final = 28
    LAST_MKT: Final = 30
    LAST_PX: Final = 31
    LAST_QTY: Final = 32
    MSG_SEQ_NUM: Final = 34
    MSG_TYPE: Final = 35
    NEW_SEQ_NO: Final = 36
    ORDER_ID: Final = 37
    ORDER_QTY: Final = 38
    ORD_STATUS: Final = 39
    ORD_TYPE: Final = 40
    ORIG_CL_ORD_ID: Final = 41
    POSS_DUP_FLAG: Final = 43
    PRICE: Final = 44
    REF_SEQ_NUM: Final = 45
    RULE80_A: Final = 47
    SENDER_COMP_ID: Final = 49
    SENDER_SUB_ID: Final = 50
    SENDING_TIME: Final = 52
    SIDE: Final = 54
    SYMBOL: Final = 55
    TARGET_COMP_ID: Final = 56
    TARGET_SUB_ID: Final = 57
    TEXT: Final = 58
    TIME_IN_FORCE: Final = 59
    TRANSACT_TIME: Final = 60
    TRADE_DATE: Final = 75
    EXEC_BROKER: Final = 76
    POSITION_EFFECT: Final = 77
    SIGNATURE: Final = 89
    SIGNATURE_LENGTH: Final = 93
    RAW_DATA: Final = 96
    POSS_RESEND: Final = 97
    ENCRYPT_METHOD: Final = 98
    STOP_PX: Final = 99
    CXL_REJ_REASON: Final = 102
    ORD_REJ_REASON: Final = 103
    HEART_BT_INT: Final = 108
    CLIENT_ID: Final = 109
    TEST_REQ_ID: Final = 112
    ON_BEHALF_OF_COMP_ID: Final = 115
    ON_BEHALF_OF_SUB_ID: Final = 116
    QUOTE_ID: Final = 117
    ORIG_SENDING_TIME: Final = 122
    GAP_FILL_FLAG: Final = 123
    EXPIRE_TIME: Final = 126
    DELIVER_TO_COMP_ID: Final = 128
    DELIVER_TO_SUB_ID: Final = 129
    RESET_SEQ_NUM_FLAG: Final = 141
    SENDER_LOCATION_ID: Final = 142
    TARGET_LOCATION_ID: Final = 143
    ON_BEHALF_OF_LOCATION_ID: Final = 144
    DELIVER_TO_LOCATION_ID: Final = 145
    NO_RELATED_SYM: Final = 146
    EXEC_TYPE: Final = 150
    LEAVES_QTY: Final = 151
    CASH_ORDER_QTY: Final = 152
    SECURITY_TYPE: Final = 167
    SECONDARY_ORDER_ID: Final = 198
    MATURITY_MONTH_YEAR: Final = 200
    PUT_OR_CALL: Final = 201
    STRIKE_PRICE: Final = 202
    CUSTOMER_OR_FIRM: Final = 204
    MATURITY_DAY: Final = 205
    MD_REQ_ID: Final = 262
    SUBSCRIPTION_REQUEST_TYPE: Final = 263
    QUOTE_ENTRY_ID: Final = 299
    SECURITY_REQ_ID: Final = 320
    SECURITY_STATUS_REQ_ID: Final = 324
    TRAD_SES_REQ_ID: Final = 335
    LAST_MSG_SEQ_NUM_PROCESSED: Final = 369
    REF_TAG_ID: Final = 371
    REF_MSG_TYPE: Final = 372
    SESSION_REJECT_REASON: Final = 373
    BUSINESS_REJECT_REF_ID: Final = 379
    BUSINESS_REJECT_REASON: Final = 380
    EXPIRE_DATE: Final = 432
    CLEARING_FIRM: Final = 439
    CLEARING_ACCOUNT: Final = 440
    MULTI_LEG_REPORTING_TYPE: Final = 442
    CFI_CODE: Final = 461
    ORDER_PERCENT: Final = 516
    SECONDARY_EXEC_ID: Final = 527
    AFFECTED_ORDER_ID: Final = 535
    MATURITY_DATE: Final = 541
    NO_SIDES: Final = 552
    USERNAME: Final = 553
    PASSWORD: Final = 554
    NO_LEGS: Final = 555
    LEG_SYMBOL: Final = 600
    LEG_CFI_CODE: Final = 608
    LEG_MATURITY_MONTH_YEAR: Final = 610
    LEG_MATURITY_DATE: Final = 611
    LEG_STRIKE_PRICE: Final = 612
    LEG_RATIO_QTY: Final = 623
    LEG_SIDE: Final = 624
    LEG_REF_ID: Final = 654
    NEXT_EXPECTED_MSG_SEQ_NUM: Final = 789
    LAST_LIQUIDITY_IND: Final = 851
    TRD_MATCH_ID: Final = 880
    NEW_PASSWORD: Final = 925


class MsgType:
    HEARTBEAT: Final = "0"
    TEST_REQUEST: Final = "1"
    RESEND_REQUEST: Final = "2"
    REJECT: Final = "3"
    SEQUENCE_RESET: Final = "4"
    LOGOUT: Final = "5"
    IOI: Final = "6"
    EXECUTION_REPORT: Final = "8"
    ORDER_CANCEL_REJECT: Final = "9"
    LOGON: Final = "A"
    NEW_ORDER_SINGLE: Final = "D"
    NEW_ORDER_LIST: Final = "E"
    ORDER_CANCEL_REQUEST: Final = "F"
    ORDER_CANCEL_REPLACE_REQUEST: Final = "G"
    ORDER_STATUS_REQUEST: Final = "H"
    LIST_STATUS: Final = "N"
    QUOTE: Final = "S"
    MARKET_DATA_REQUEST: Final = "V"
    MARKET_DATA_SNAPSHOT_FULL_REFRESH: Final = "W"
    MARKET_DATA_INCREMENTAL_REFRESH: Final = "X"
    MARKET_DATA_REQUEST_REJECT: Final = "Y"
    QUOTE_CANCEL: Final = "Z"
    MASS_QUOTE_ACKNOWLEDGEMENT: Final = "b"
    SECURITY_DEFINITION_REQUEST: Final = "c"
    SECURITY_DEFINITION: Final = "d"
    SECURITY_STATUS_REQUEST: Final = "e"
    SECURITY_STATUS: Final = "f"
    TRADING_SESSION_STATUS_REQUEST: Final = "g"
    TRADING_SESSION_STATUS: Final = "h"
    MASS_QUOTE: Final = "i"
    BUSINESS_MESSAGE_REJECT: Final = "j"
    ORDER_MASS_CANCEL_REQUEST: Final = "q"
    ORDER_MASS_CANCEL_REPORT: Final = "r"
    NEW_ORDER_CROSS: Final = "s"
    CROSS_ORDER_CANCEL_REPLACE_REQUEST: Final = "t"
    CROSS_ORDER_CANCEL_REQUEST: Final = "u"
    SECURITY_LIST_REQUEST: Final = "x"
    SECURITY_LIST: Final = "y"
    NEW_ORDER_MULTILEG: Final = "AB"
    MULTILEG_ORDER_CANCEL_REPLACE: Final = "AC"
    TRADE_CAPTURE_REPORT_REQUEST: Final = "AD"
    ORDER_MASS_STATUS_REQUEST: Final = "AF"
    QUOTE_STATUS_REPORT: Final = "AI"


ADMIN_TYPES: Final = frozenset(
    {
        MsgType.HEARTBEAT,
        MsgType.TEST_REQUEST,
        MsgType.RESEND_REQUEST,
        MsgType.REJECT,
        MsgType.SEQUENCE_RESET,
        MsgType.LOGOUT,
        MsgType.LOGON,
    }
)
"""The messages of the session protocol, which are the same in every version."""
