// The certification's report, which the venue has written as a page of its own.

import { app } from "./app.js";
import { fetchReport, isOver, run, unreported } from "./certification-run.js";
import { h, render } from "./dom.js";
import { words } from "./format.js";
import { Outcome } from "./forms.js";
import { guard } from "./keeping.js";
import { button, empty, once, panel, spacer, subheading } from "./parts.js";

const STYLE = /<style>(.*?)<\/style>/s;
const BODY = /<body[^>]*>/;

const isFinal = () => run.reported.state === "finished";

export class ReportPanel {
  #outcome = new Outcome();
  #shown = null; // While tests run, the frame holds still until Update.
  #saved = null;

  constructor() {
    guard(() => (app.link !== "live" || isFinal()) && this.#saved !== run.report);
  }

  render() {
    const gone = app.link === "gone";
    const settled = isOver(run.state) || gone;
    const html = settled ? run.report : this.#shown;
    return panel(
      "Report",
      { class: "report" },
      subheading(
        isFinal() ? "Report" : "Report so far",
        spacer(),
        !settled && button(html ? "Update" : "Show", () => this.#outcome.of(() => this.#show())),
        button(
          "Save report",
          once(() => this.#outcome.of(() => this.#save())),
        ),
      ),
      this.#outcome.render(),
      gone && !isFinal() && h("p.notice", cutShort()),
      html ? frame(html) : empty("The report shows here at the end", "You can also look at it, or save it, now."),
    );
  }

  async #show() {
    await fetchReport();
    this.#shown = run.report;
  }

  async #save() {
    let html = run.report;
    try {
      if (!isFinal()) await fetchReport();
      html = run.report;
    } catch (error) {
      if (error.status !== 0) throw error;
      html = withNotice(html, cutShort());
    }
    const href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
    Object.assign(document.createElement("a"), { href, download: "fixgw-certification.html" }).click();
    URL.revokeObjectURL(href);
    this.#saved = run.report;
  }
}

function cutShort() {
  const later = unreported().map((test) => `${test.id}: ${words(test.outcome).toLowerCase()}`);
  const since = later.length > 0 ? `These came after it: ${later.join("; ")}.` : "It has every outcome that was shown.";
  return `The venue stopped before it gave its final report, so this is the last that the console took. ${since}`;
}

function withNotice(html, text) {
  const holder = document.createElement("div");
  render(holder, h("p", { role: "alert" }, h("strong", text)));
  return html.replace(BODY, (tag) => tag + holder.innerHTML);
}

/** In a sandbox that runs no script. The console's policy forbids inline styles, so they are set from here. */
function frame(html) {
  const onload = ({ target }) => {
    const sheet = new target.contentWindow.CSSStyleSheet();
    sheet.replaceSync(STYLE.exec(html)[1]);
    target.contentDocument.adoptedStyleSheets = [sheet];
    for (const each of target.contentDocument.querySelectorAll("[data-style]")) each.style.cssText = each.dataset.style;
  };
  const srcdoc = html.replace(STYLE, "").replaceAll(' style="', ' data-style="'); // In its text, a quote is escaped.
  return h("iframe", { title: "Report", sandbox: "allow-same-origin", onload, srcdoc });
}
