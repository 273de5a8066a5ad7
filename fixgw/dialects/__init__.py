"""Application messages to requests, and the venue's reports to messages, as each session's dialect has them."""
