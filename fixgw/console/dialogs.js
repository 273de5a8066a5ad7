// The dialogs: every action, the keys, and the token.

import { actionSchemas, token } from "./api.js";
import { app, draw } from "./app.js";
import { h } from "./dom.js";
import { words } from "./format.js";
import { ActionForm, field, form, Outcome } from "./forms.js";
import { KEYS } from "./keys.js";
import { reconnect } from "./live.js";
import { closer, heading, spacer } from "./parts.js";

const element = (id) => document.getElementById(id);

function dialog(id, title, ...content) {
  const close = id !== "token" && closer(() => element(id).close());
  return h("dialog", { id, "aria-label": title }, heading(title, spacer(), close), ...content);
}

const actions = { schemas: {}, form: null, known: {}, loading: new Outcome() };

export async function showActions() {
  await actions.loading.of(async () => (actions.schemas = await actionSchemas()));
  actions.known = app.view.selection();
  chooseAction(actions.form?.name ?? Object.keys(actions.schemas)[0]);
  element("actions").showModal();
  element("actions").querySelector("select").focus();
}

function chooseAction(name) {
  actions.form = name ? new ActionForm(name, actions.schemas[name], actions.known) : null;
  draw();
}

function actionsDialog() {
  const onchange = (event) => chooseAction(event.target.value);
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    actions.form?.focus();
  };
  const list = h(
    "select",
    { size: 12, "aria-label": "Action", value: actions.form?.name, onchange, onkeydown },
    Object.keys(actions.schemas).map((name) => h("option", { value: name }, words(name))),
  );
  const chosen = h(
    "div",
    actions.loading.render(),
    actions.form?.render(() => element("actions").close()),
  );
  return dialog("actions", "All actions", h("div.chooser", list, chosen));
}

export const showHelp = () => element("help").showModal();

function helpDialog() {
  const rows = KEYS.map(([keys, does]) =>
    h(
      "div",
      h(
        "dt",
        keys.map((key) => h("kbd", key)),
      ),
      h("dd", does),
    ),
  );
  return dialog("help", "Keys", h("dl.keys", rows));
}

const access = { token: "" };

function tokenDialog() {
  const submit = () => {
    token.set(access.token.trim());
    reconnect();
  };
  const input = { label: "Token", type: "password", pattern: "[ -~]+", hint: "It is kept until this tab is closed." };
  return dialog(
    "token",
    "This venue needs its token",
    form(
      "Token",
      submit,
      { class: "action" },
      h("p.about", "Enter the value of ", h("code", "FIXGW_TOKEN"), " with which the venue was started."),
      field(access, "token", input),
      app.link === "locked" && token.get() !== null && h("p.error", { role: "alert" }, "The venue refused that token."),
      h("div.buttons", h("button.primary", "Connect")),
    ),
  );
}

export function askForToken(needed) {
  if (needed && !element("token").open) element("token").showModal();
  if (!needed) element("token").close();
}

export const dialogs = () => [actionsDialog(), helpDialog(), tokenDialog()];
