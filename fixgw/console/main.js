// Puts the page together.

import { app, changed, refresh } from "./app.js";
import { bar } from "./bar.js";
import { Certification } from "./certification.js";
import { follow, recall } from "./certification-run.js";
import { setClock, tick } from "./clock.js";
import { askForToken, dialogs, showActions, showHelp } from "./dialogs.js";
import { h, render } from "./dom.js";
import { bindKeys } from "./keys.js";
import { listen } from "./live.js";
import { Market } from "./market.js";
import { Messages } from "./messages.js";
import { Orders } from "./orders.js";
import { Sessions } from "./sessions.js";
import { applyTheme, toggleTheme } from "./theme.js";
import { welcome } from "./welcome.js";

const views = [new Market(), new Messages(), new Orders(), new Sessions(), new Certification()];
const element = (id) => document.getElementById(id);
const inView = (selector) => element(`view-${app.view.name}`).querySelector(selector);
const list = () => inView(".main table.grid") ?? inView("table.grid");

// Each view keeps its own element, and so its scrolling, while another is shown.
for (const view of views) {
  element("views").append(Object.assign(document.createElement("div"), { id: `view-${view.name}`, className: "view" }));
}

app.draw = () => {
  if (app.status?.certifying) follow();
  const title = `${app.link === "gone" ? "Disconnected · " : ""}${app.view.title} · fixgw`;
  if (document.title !== title) document.title = title;
  if (document.body.dataset.link !== app.link) document.body.dataset.link = app.link;
  for (const view of views) element(`view-${view.name}`).toggleAttribute("hidden", view !== app.view);
  render(element("bar"), bar(views));
  if (app.status) render(element(`view-${app.view.name}`), app.view.render());
  const problem = app.link === "live" && app.problem;
  render(
    element("dock"),
    problem && h("p.error", { role: "alert" }, `This view is not up to date. ${problem}`),
    welcome(),
  );
  render(element("dialogs"), dialogs());
};

function route() {
  const [, name, search] = /^#?\/?([^?]*)\??(.*)/.exec(location.hash);
  app.view = views.find((view) => view.name === name) ?? views[0];
  app.view.params = Object.fromEntries(new URLSearchParams(search));
  app.draw();
  refresh();
}

function go(view) {
  if (view !== app.view) history.pushState(null, "", view.address);
  document.activeElement.blur();
  route();
}

function setLink(link) {
  app.link = link;
  if (link === "gone") recall();
  app.draw();
  askForToken(link === "locked");
}

function onEvent(event, news) {
  setClock(event.market_time);
  if (app.link !== "live") {
    setLink("live");
    refresh();
  } else if (news) changed();
}

applyTheme();
route();
addEventListener("hashchange", route);
bindKeys(
  {
    ...Object.fromEntries(views.map((view, index) => [index + 1, () => go(view)])),
    "/": () => inView("input.search")?.focus(),
    "?": showHelp,
    a: showActions,
    p: () => app.view.pause?.(),
    t: toggleTheme,
    Escape: () => app.view.escape(),
  },
  list,
);
listen(onEvent, (error) => setLink(error?.status === 401 ? "locked" : "gone"));
tick();
