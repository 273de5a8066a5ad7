// Doing things: a request with its outcome, the form of an action, and a panel's buttons.

import { act, actionSchemas, ApiError } from "./api.js";
import { draw, refresh } from "./app.js";
import { h } from "./dom.js";
import { plural, sentence, words } from "./format.js";
import { button, prose } from "./parts.js";
import { toast } from "./toast.js";

/** Makes one request at a time, and shows the error of the last. */
export class Outcome {
  #busy = false;
  error = null;

  /** Whether it succeeded. */
  async of(request) {
    if (this.#busy) return false;
    this.#busy = true;
    try {
      await request();
      this.error = null;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.error = sentence(error.message);
    } finally {
      this.#busy = false;
    }
    draw();
    refresh();
    return this.error === null;
  }

  render() {
    return this.error && h("p.error", { role: "alert" }, this.error);
  }
}

async function perform(name, args) {
  const sent = (await act(name, args)).messages_sent;
  toast(`${words(name)}: done${sent ? `, ${plural(sent, "FIX message")} sent` : ""}.`);
}

/** A labelled input or select, whose value is kept in `values[name]`. */
export function field(values, name, { label, choices, hint, required, ...props }) {
  const oninput = (event) => {
    values[name] = event.target.value;
    draw();
  };
  const common = {
    name,
    "aria-label": label,
    "aria-required": required || null,
    value: values[name] ?? "",
    oninput,
    ...props,
  };
  const options = choices?.map(([value, text]) => h("option", { value }, text));
  return h(
    "label.field",
    { key: name },
    h("span", label),
    options ? h("select", common, options) : h("input", { autocomplete: "off", spellcheck: "false", ...common }),
    hint && h("small", hint),
  );
}

export function form(label, submit, props, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return h("form", { "aria-label": label, onsubmit, ...props }, ...children);
}

/** The form of an action, made from its schema. The venue does all the checking. */
export class ActionForm {
  #outcome = new Outcome();

  constructor(name, schema, known) {
    Object.assign(this, { name, schema });
    this.values = Object.fromEntries(Object.keys(schema.properties).map((each) => [each, String(known[each] ?? "")]));
  }

  #field(name, property) {
    const required = this.schema.required?.includes(name);
    const choices = (property.anyOf ?? [property]).flatMap((each) => each.enum ?? []).map((each) => [each, each]);
    return field(this.values, name, {
      label: words(name).replace(/\bid\b/i, "ID"),
      hint: prose(property.description),
      "aria-description": property.description,
      required,
      placeholder: property.default ?? (required ? "required" : null),
      choices: choices.length > 0 ? [["", property.default ?? "Choose…"], ...choices] : null,
    });
  }

  /** On the first field that is still to be filled in. */
  focus() {
    const inputs = [...this.element.querySelectorAll("input, select")];
    (inputs.find((each) => !each.value) ?? inputs.at(-1) ?? this.element.querySelector("button")).focus();
  }

  /** `close` is also called when the action is done. */
  render(close) {
    const submit = async () => {
      const args = Object.fromEntries(Object.entries(this.values).map(([name, value]) => [name, value.trim()]));
      if (await this.#outcome.of(() => perform(this.name, args))) close();
    };
    const onkeydown = (event) => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      close();
    };
    return form(
      words(this.name),
      submit,
      { key: this.name, class: "action", onkeydown, ref: (element) => (this.element = element) },
      h("p.about", prose(this.schema.description)),
      h(
        "div.fields",
        Object.entries(this.schema.properties).map(([name, property]) => this.#field(name, property)),
      ),
      this.#outcome.render(),
      h("div.buttons", h("button.primary", words(this.name)), button("Dismiss", close)),
    );
  }
}

/** The actions on one thing: buttons, and beneath them the open form or the last error. */
export class Controls {
  #outcome = new Outcome();
  #form = null;
  #opener = null;
  #subject = null;

  /** A form or an error about one thing is not shown beside another. */
  about(subject) {
    if (this.#subject !== null && subject !== this.#subject) [this.#outcome, this.#form] = [new Outcome(), null];
    this.#subject = subject;
    return this;
  }

  button(label, name, args, props) {
    return button(label, () => this.#outcome.of(() => perform(name, args)), props);
  }

  opener(label, name, known, props) {
    const open = async ({ currentTarget }) => {
      let schemas;
      if (!(await this.#outcome.of(async () => (schemas = await actionSchemas())))) return;
      [this.#form, this.#opener] = [new ActionForm(name, schemas[name], known), currentTarget];
      draw();
      this.#form.focus();
    };
    return button(`${label}…`, open, props);
  }

  #close() {
    this.#form = null;
    draw();
    this.#opener.focus();
  }

  render() {
    const open = this.#form;
    return [this.#outcome.render(), open?.render(() => open === this.#form && this.#close())];
  }
}
