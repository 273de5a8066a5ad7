// The Certification view: the plan's progress, what to do now, and the report.

import { post } from "./api.js";
import { app } from "./app.js";
import { BlotterPanel } from "./blotter.js";
import { isOver, run } from "./certification-run.js";
import { h } from "./dom.js";
import { plural, sentence, words } from "./format.js";
import { Outcome } from "./forms.js";
import { badge, button, empty, heading, note, once, panel, search, spacer, subheading } from "./parts.js";
import { PromptCard } from "./prompt.js";
import { ReportPanel } from "./report.js";
import { column, Grid } from "./table.js";
import { View } from "./view.js";
import { connectionFacts } from "./welcome.js";

const TONES = {
  passed: "good",
  failed: "bad",
  not_done: "warn",
  unconfirmed: "warn",
  waived: "idle",
  skipped: "idle",
  running: "info",
  queued: "info",
  to_do: "idle",
};

const isOwnFlow = (state) => state.mode === "own_flow";

const isLive = (state) => state.state !== "finished" && app.link !== "gone";

/** A command that names the attempt does nothing if it comes twice, or late. */
const attemptOf = (test) => ({ test: test.id, attempt: test.attempts });

function standing(test) {
  if (test.id === run.state.test && isLive(run.state)) return "running";
  if (test.queued && isLive(run.state)) return "queued";
  if (test.waiver) return "waived";
  if (isOwnFlow(run.state) && test.reason?.startsWith("unconfirmed")) return "unconfirmed";
  return test.outcome === "not_done" && test.attempts === 0 && run.state.state !== "finished" ? "to_do" : test.outcome;
}

const mark = (test) => badge(TONES[standing(test)], words(standing(test)));

const COLUMNS = [
  column("Group", "test-group muted", (test) => words(test.group)),
  column("Test", "", (test) => [
    test.warnings.length > 0 && badge("warn", `${plural(test.warnings.length, "warning")} `),
    test.name,
    !test.mandatory && h("span.muted", " (optional)"),
  ]),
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
  #blotter = new BlotterPanel();
  #report = new ReportPanel();

  constructor() {
    super("certification", "Certification");
  }

  load() {}

  escape() {
    this.choose({ test: null });
  }

  /** Beside the view's name, when the run waits for the tester. */
  flag() {
    const waits = run.state?.prompt && isLive(run.state);
    const word = waits ? "To do" : { review: "Review", finished: "Ended" }[run.state?.state];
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
    const blotter = isOwnFlow(run.state) && isLive(run.state) && this.#blotter.render();
    return [this.#plan(run.state), h("div.stack", this.#now(run.state), blotter, this.#report.render())];
  }

  #command(label, name, body, props) {
    const onclick = once(() => this.#outcome.of(() => post(`certification/${name}`, body)));
    const onkeydown = (event) => event.repeat && event.key === "Enter" && event.preventDefault();
    return button(label, onclick, { onkeydown, ...props });
  }

  #plan(state) {
    const { plan, tests } = state;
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
      chosen && this.#detail(chosen, state),
    );
  }

  #detail(test, state) {
    const label = test.attempts ? "Retry this test" : "Run this test next";
    const off = !isLive(state) || test.outcome === "skipped" || standing(test) === "queued";
    return h(
      "section.foot",
      { "aria-label": "Test" },
      subheading(
        test.id,
        mark(test),
        spacer(),
        !isOwnFlow(state) && this.#command(label, "retry", attemptOf(test), { off }),
      ),
      standing(test) === "queued" && h("p.text", { role: "status" }, queuedText([test], state)),
      h("p.text.reason", test.waiver ? `Waived: ${test.waiver}` : sentence(test.reason ?? test.name)),
      test.warnings.map((warning) => h("p.notice", h("strong", "Warning: "), warning)),
    );
  }

  #now(state) {
    const { tests, prompt, notice, session } = state;
    const test = tests.find((each) => each.id === state.test);
    const over = isOver(state);
    const going = !over && isLive(state);
    const queued = tests.filter((each) => standing(each) === "queued");
    const unpassed = tests.filter((each) => ["failed", "not_done"].includes(standing(each)));
    const last = unpassed.findLast((each) => !isOwnFlow(state) || each.outcome === "failed");
    const position =
      test &&
      `Test ${tests.indexOf(test) + 1} of ${tests.length}${test.attempts > 1 ? `, attempt ${test.attempts}` : ""}`;
    return panel(
      "Now",
      { class: "now" },
      heading(title(state, test), spacer(), h("span.muted.clip", [position, session].filter(Boolean).join(" · "))),
      h(
        "div.card",
        { "aria-live": "polite" },
        over && h("p.prompt", { "aria-label": "Verdict" }, sentence(state.verdict)),
        state.state === "finished" && h("p.muted", "The venue stops now. Save the report before you close this tab."),
        !over && !going && h("p.prompt", "The venue stopped before the run ended."),
        going && (prompt ? this.#prompt.render(prompt) : h("p.prompt.muted", idleText(state))),
        going && state.state === "waiting_for_logon" && connectionFacts(app.status),
        going && notice && h("p.notice", `${sentence(notice)}.`),
        going && state.wanted.length > 0 && wanted(state.wanted),
      ),
      isLive(state) && [this.#controls(state, test, unpassed), this.#outcome.render()],
      going && queued.length > 0 && h("p.text", { role: "status" }, queuedText(queued, state)),
      going &&
        last &&
        h("p.notice.last", h("strong", `${words(standing(last))}: ${last.name}. `), sentence(last.reason ?? "")),
    );
  }

  #controls(state, test, unpassed) {
    const retryAll = async () => {
      for (const each of unpassed.toReversed()) await post("certification/retry", attemptOf(each));
    };
    return h(
      "div.controls",
      isOwnFlow(state)
        ? this.#command("Skip the question", "skip", {}, { off: state.prompt?.kind !== "question" })
        : [
            this.#command("Skip", "skip", test && attemptOf(test), { off: !test }),
            this.#command("Start again", "retry", test && attemptOf(test), { off: !test }),
            button(
              `Retry all not passed (${unpassed.length})`,
              once(() => this.#outcome.of(retryAll)),
              { off: unpassed.length === 0 },
            ),
          ],
      spacer(),
      isOver(state)
        ? this.#command("Finish", "finish", {}, { class: "primary" })
        : button(
            "Finish early…",
            once(() => this.#finishEarly(state)),
          ),
    );
  }

  #finishEarly(state) {
    const left = isOwnFlow(state) ? "What is unconfirmed or not covered counts" : "The tests that are left count";
    if (confirm(`End the run now? ${left} as not done.`)) this.#outcome.of(() => post("certification/finish"));
  }
}

function title(state, test) {
  if (state.state === "finished") return "The run has ended";
  if (state.state === "review") return "The tests are over";
  return test?.name ?? (isOwnFlow(state) ? "The OMS's own flow" : "Between tests");
}

function idleText(state) {
  if (state.state !== "running") return "Log the OMS on.";
  return isOwnFlow(state) ? "The OMS may send any orders." : "The venue is at work.";
}

function queuedText(tests, state) {
  const when = state.test ? "after the test under way" : "next";
  return `Queued to run ${when}: ${tests.map((test) => test.name).join("; ")}.`;
}

function wanted(kinds) {
  const items = kinds.map((kind) => h("li", sentence(kind)));
  return h("div.wanted", h("p.label", "Still wanted"), h("ul", { "aria-label": "Still wanted" }, items));
}
