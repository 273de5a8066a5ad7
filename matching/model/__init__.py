"""The exchange's vocabulary: orders, commands, events, prices, series and reasons. Plain data, with no rules."""
