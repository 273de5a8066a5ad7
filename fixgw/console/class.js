// A class of options: its state, its timers, and the actions on it.

import { bands } from "./bands.js";
import { countdown } from "./clock.js";
import { h } from "./dom.js";
import { count, words } from "./format.js";
import { badge, group, spacer } from "./parts.js";

const TONES = { open: "good", pre_open: "info", opening: "info", halted: "bad", closed: "idle" };

const phase = ({ state }) => badge(TONES[state], words(state));

/** The one state that matters most. */
export function classState(each) {
  return each.state === "open" && each.luld !== "normal" ? badge("warn", words(each.luld)) : phase(each);
}

export function classTimers({ halts, pauses, opens }) {
  return [
    ...halts.map(({ cause, ends }) => ({ label: `${words(cause)} ends in`, until: ends })),
    { label: "Pauses in", until: pauses },
    { label: "Opens in", until: opens },
  ].filter(({ until }) => until);
}

export function classHeader(each, controls) {
  const { underlying, luld, halts, lower_band: lower, upper_band: upper, bid, ask } = each;
  const on = { underlying };
  const halted = halts.some(({ cause }) => cause === "halt");
  const force = (state) => controls.button(words(state), "luld", { ...on, state }, { "aria-pressed": luld === state });
  const untimed = halts.filter(({ cause, ends }) => !ends && cause !== "halt");
  const listing = `${count(each.series)} series · ${words(each.increments)} increments`;
  const toBand = (label, quote) =>
    controls.button(
      label,
      "underlying_quote",
      { ...on, ...quote },
      { off: !upper, title: "Starts a Limit State, with its timer" },
    );
  return h(
    "div.class",
    h(
      "header.heading",
      h("h2.symbol", underlying),
      phase(each),
      luld !== "normal" && badge("warn", `${words(luld)} State${each.luld_forced ? ", forced" : ""}`),
      untimed.map(({ cause }) => h("span.timing", words(cause))),
      classTimers(each).map(({ label, until }) => h("span.timing", { key: label }, `${label} `, countdown(until))),
      spacer(),
      h("span.muted.clip", `${listing}${each.multiply_listed ? "" : " · singly listed"}`),
    ),
    h(
      "div.stock",
      bands(each),
      h(
        "div.stock-controls",
        controls.opener("Bands", "price_bands", { ...on, lower, upper }),
        controls.opener("Stock quote", "underlying_quote", { ...on, bid, ask }),
        toBand("Limit down", { ask: lower }),
        toBand("Limit up", { bid: upper }),
      ),
    ),
    h(
      "div.controls",
      controls.button(halted ? "Resume" : "Halt", halted ? "resume" : "halt", on, { class: "toggle" }),
      group(
        "Trading day",
        ["pre_open", "open", "close"].map((name) => controls.button(words(name), name, on)),
      ),
      h("span.label", "Force LULD"),
      group("Force LULD", ["normal", "limit", "straddle"].map(force)),
    ),
  );
}
