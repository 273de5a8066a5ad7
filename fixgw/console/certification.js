// The Certification view: the plan's progress, what to do now, and the report.

import { post } from "./api.js";
import { app } from "./app.js";
import { fetchReport, run } from "./certification-run.js";
import { h } from "./dom.js";
import { sentence, words } from "./format.js";
import { Outcome } from "./forms.js";
import { badge, button, empty, heading, note, panel, search, spacer, subheading } from "./parts.js";
import { PromptCard } from "./prompt.js";
import { reportFrame, saveReport } from "./report.js";
import { column, Grid } from "./table.js";
import { View } from "./view.js";
import { connectionFacts } from "./welcome.js";

const TONES = { passed: "good", failed: "bad", not_done: "warn", skipped: "idle", running: "info", to_do: "idle" };

function standing(test) {
  if (test.id === run.state.test) return "running";
  return test.outcome === "not_done" && test.attempts === 0 && run.state.state !== "finished" ? "to_do" : test.outcome;
}

const mark = (test) => badge(TONES[standing(test)], words(standing(test)));

const COLUMNS = [
  column("Group", "test-group muted", (test) => words(test.group)),
  column("Test", "", (test) => [test.name, !test.mandatory && h("span.muted", " (optional)")]),
  column("Outcome", "outcome", mark),
];

export class Certification extends View {
  #grid = new Grid(
    "Tests",
    (test) => test.id,
    (test) => this.choose({ test: test.id }),
  );
  #prompt = new PromptCard();
  #outcome = new Outcome();
  #reportShown = false;

  constructor() {
    super("certification", "Certification");
  }

  load() {}

  escape() {
    this.choose({ test: null });
  }

  /** Beside the view's name, when the run waits for the tester. */
  flag() {
    const word = run.state?.prompt ? "To do" : { review: "Review", finished: "Ended" }[run.state?.state];
    return word && app.status?.certifying && h("span.count.some", word);
  }

  render() {
    if (!run.state || !app.status.certifying) {
      const advice = [
        "Run ",
        h("code", "fixgw certify"),
        " in place of ",
        h("code", "fixgw serve"),
        ". It takes your OMS through a plan of tests, and this page shows what to send, ",
        "asks what the OMS shows, and gives the report.",
      ];
      return panel("Certification", { class: "whole" }, empty("No certification is running", ...advice));
    }
    return [this.#plan(run.state), h("div.stack", this.#now(run.state), this.#report(run.state))];
  }

  #command(label, name, body, props) {
    return button(label, () => this.#outcome.of(() => post(`certification/${name}`, body)), props);
  }

  #plan({ plan, tests, state }) {
    const { find = "", test: id } = this.params;
    const chosen = tests.find((test) => test.id === id);
    const rows = tests.filter((test) =>
      `${test.id} ${test.name} ${test.group} ${words(standing(test))}`.toLowerCase().includes(find.toLowerCase()),
    );
    const tally = Object.keys(TONES).map((kind) => [kind, tests.filter((test) => standing(test) === kind).length]);
    const width = 100 / tests.length;
    return panel(
      "Plan",
      { class: "main" },
      heading(
        plan,
        spacer(),
        search("Filter tests", find, (value) => this.choose({ find: value })),
      ),
      h(
        "div.progress",
        h(
          "svg",
          { "aria-hidden": true },
          tests.map((test, index) =>
            h("rect", { class: TONES[standing(test)], x: `${index * width}%`, width: `${width}%`, height: "100%" }),
          ),
        ),
        h(
          "p",
          { "aria-label": "Progress" },
          tally.map(([kind, number]) => number > 0 && badge(TONES[kind], `${number} ${words(kind).toLowerCase()}`)),
        ),
      ),
      this.#grid.render({ columns: COLUMNS, rows, scope: find, selected: id, otherwise: note("No test matches.") }),
      chosen &&
        h(
          "section.foot",
          { "aria-label": "Test" },
          subheading(
            chosen.id,
            mark(chosen),
            spacer(),
            this.#command(
              chosen.attempts ? "Retry this test" : "Run this test next",
              "retry",
              { test: id },
              { off: state === "finished" || chosen.outcome === "skipped" },
            ),
          ),
          h("p.text.reason", chosen.reason ? sentence(chosen.reason) : chosen.name),
        ),
    );
  }

  #now(state) {
    const { tests, test: id, prompt, notice, session } = state;
    const test = tests.find((each) => each.id === id);
    const over = state.state === "review" || state.state === "finished";
    const wanting = tests.filter((each) => ["failed", "not_done"].includes(standing(each)));
    const retryAll = async () => {
      for (const each of wanting.toReversed()) await post("certification/retry", { test: each.id });
    };
    const title = over
      ? state.state === "review"
        ? "The tests are over"
        : "The run has ended"
      : (test?.name ?? "Between tests");
    const position =
      test &&
      `Test ${tests.indexOf(test) + 1} of ${tests.length}${test.attempts > 1 ? `, attempt ${test.attempts}` : ""}`;
    return panel(
      "Now",
      { class: "now" },
      heading(title, spacer(), h("span.muted.clip", [position, session].filter(Boolean).join(" · "))),
      h(
        "div.card",
        { "aria-live": "polite" },
        over && h("p.prompt", { "aria-label": "Verdict" }, sentence(state.verdict)),
        state.state === "finished" &&
          h("p.muted", "The venue stops now. Save the report before you close or reload this page."),
        !over &&
          (prompt
            ? this.#prompt.render(prompt)
            : h("p.prompt.muted", state.state === "running" ? "The venue is at work." : "Log the OMS on.")),
        state.state === "waiting_for_logon" && connectionFacts(app.status),
        notice && !over && h("p.notice", `${sentence(notice)}.`),
      ),
      state.state !== "finished" &&
        h(
          "div.controls",
          this.#command("Skip", "skip", {}, { off: !test }),
          this.#command("Start again", "retry", {}, { off: !test }),
          button(`Retry all not passed (${wanting.length})`, () => this.#outcome.of(retryAll), {
            off: wanting.length === 0,
          }),
          spacer(),
          over
            ? this.#command("Finish", "finish", {}, { class: "primary" })
            : button("Finish early…", () => this.#finishEarly()),
        ),
      state.state !== "finished" && this.#outcome.render(),
      !over &&
        wanting.length > 0 &&
        h(
          "p.notice.last",
          h("strong", `${words(standing(wanting.at(-1)))}: ${wanting.at(-1).name}. `),
          sentence(wanting.at(-1).reason ?? ""),
        ),
    );
  }

  #finishEarly() {
    if (confirm("End the run now? The tests that are left count as not done."))
      this.#outcome.of(() => post("certification/finish"));
  }

  #report({ state }) {
    const over = state === "review" || state === "finished";
    const current = async () => over || app.link !== "live" || fetchReport();
    const show = () => this.#outcome.of(() => current().then(() => (this.#reportShown = true)));
    return panel(
      "Report",
      { class: "report" },
      subheading(
        state === "finished" ? "Report" : "Report so far",
        spacer(),
        !over && button(this.#reportShown ? "Update" : "Show", show),
        button("Save report", () => this.#outcome.of(() => current().then(() => saveReport(run.report)))),
      ),
      over || this.#reportShown
        ? reportFrame(run.report)
        : empty("The report shows here after the last test", "You can also look at it, or save it, now."),
    );
  }
}
