// The certification's report, which the venue has written as a page of its own.

import { h } from "./dom.js";

const STYLE = /<style>(.*?)<\/style>/s;

/** In a sandbox that runs no script. The console's policy forbids inline styles, so they are set from here. */
export function reportFrame(html) {
  const onload = ({ target }) => {
    const sheet = new target.contentWindow.CSSStyleSheet();
    sheet.replaceSync(STYLE.exec(html)[1]);
    target.contentDocument.adoptedStyleSheets = [sheet];
    for (const each of target.contentDocument.querySelectorAll("[data-style]")) each.style.cssText = each.dataset.style;
  };
  const srcdoc = html.replace(STYLE, "").replaceAll(' style="', ' data-style="'); // In its text, a quote is escaped.
  return h("iframe", { title: "Report", sandbox: "allow-same-origin", onload, srcdoc });
}

export function saveReport(html) {
  const href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  Object.assign(document.createElement("a"), { href, download: "fixgw-certification.html" }).click();
  URL.revokeObjectURL(href);
}
