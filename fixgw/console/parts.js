// The small pieces that every view is made of.

import { h } from "./dom.js";

/** Each tone has a shape as well as a colour: good, warn, bad, info or idle. */
export const badge = (tone, text) => h("span.badge", { class: tone }, text);

export const panel = (label, props, ...children) => h("section.panel", { "aria-label": label, ...props }, ...children);

export const heading = (title, ...rest) => h("header.heading", h("h2", title), ...rest);

export const subheading = (title, ...rest) => h("header.subheading", h("h3", title), ...rest);

export const empty = (title, ...advice) => h("div.empty", h("strong", title), advice.length > 0 && h("p", ...advice));

export const note = (text) => h("p.note", text);

export const spacer = () => h("span.spacer");

export const link = (href, text) => h("a", { href }, text);

/** One that is `off` keeps its place in the tab order, so that an update cannot take the focus from it. */
export function button(label, onclick, { off = false, ...props } = {}) {
  return h("button", { type: "button", onclick: off ? null : onclick, "aria-disabled": off || null, ...props }, label);
}

/** For a click that changes what its button does next: the second click of a double click is ignored. */
export const once = (onclick) => (event) => (event.detail > 1 ? event.preventDefault() : onclick(event));

export const closer = (onclick) =>
  button("✕", onclick, { class: "plain", "aria-label": "Close", title: "Close (Esc)" });

export const group = (label, ...buttons) => h("div.group", { role: "group", "aria-label": label }, ...buttons);

/** Pairs of a name and a value. A pair with no value is left out. */
export function facts(pairs) {
  const shown = Object.entries(pairs).filter(([, value]) => value != null && value !== false);
  return h(
    "dl.facts",
    shown.map(([name, value]) => h("div", { key: name }, h("dt", name), h("dd", value))),
  );
}

export function search(label, value, onchange) {
  const oninput = (event) => onchange(event.target.value);
  return h("input.search", {
    type: "search",
    "aria-label": label,
    placeholder: `${label}  ( / )`,
    spellcheck: "false",
    value,
    oninput,
  });
}

/** `options` is pairs of a value and its text. */
export function select(label, value, options, onchange) {
  const all = new Map(options);
  if (value && !all.has(value)) all.set(value, value);
  return h(
    "select",
    { "aria-label": label, value: value ?? "", onchange: (event) => onchange(event.target.value) },
    [...all].map(([each, text]) => h("option", { key: each, value: each }, text)),
  );
}

/** The API's sentences mark names with backticks. */
export const prose = (text) => text.split("`").map((part, index) => (index % 2 ? h("code", part) : part));
