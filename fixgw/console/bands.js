// The underlying's quote, drawn between its price bands.

import { h } from "./dom.js";

const [LOWER, UPPER] = [18, 82]; // where the bands stand, in percent of the width
const [LEFTMOST, RIGHTMOST] = [13, 87]; // a price far outside them is drawn here, where its label still fits
const MIDDLE = 31;

const at = (percent) => `${percent.toFixed(2)}%`;

export function bands({ lower_band: lower, upper_band: upper, bid, ask }) {
  const quote = bid || ask ? `The stock is ${bid ?? "no bid"} by ${ask ?? "no offer"}.` : "The stock has no quote.";
  if (!upper) return h("p.bands.unset", `No price bands are set. ${quote}`);
  const place = (price) =>
    Math.max(LEFTMOST, Math.min(RIGHTMOST, LOWER + ((price - lower) / (upper - lower)) * (UPPER - LOWER)));
  const stretch = (kind, from, to) =>
    h(`rect.${kind}`, { x: at(from), width: at(to - from), y: MIDDLE - 4, height: 8 });
  const text = (x, y, anchor, dx, name, price) =>
    h("text", { x: at(x), y, dx, "text-anchor": anchor }, `${name} `, h("tspan", price));
  const mark = (x, from, to) => h("line", { x1: at(x), x2: at(x), y1: from, y2: to });
  const band = (name, x, price) =>
    h("g.band", mark(x, MIDDLE - 9, MIDDLE + 11), text(x, MIDDLE + 25, "middle", 0, name, price));
  const side = (kind, name, price, first) =>
    h(
      `g.${kind}`,
      mark(place(price), 6, MIDDLE + 4),
      text(place(price), 16, first ? "end" : "start", first ? -6 : 6, name, price),
    );
  const crossed = Boolean(bid && ask) && Number(bid) > Number(ask);
  return h(
    "svg.bands",
    { role: "img", "aria-label": `The price bands are ${lower} and ${upper}. ${quote}` },
    stretch("outside", 0, 100),
    stretch("inside", LOWER, UPPER),
    bid && ask && !crossed && stretch("spread", place(bid), place(ask)),
    band("Lower band", LOWER, lower),
    band("Upper band", UPPER, upper),
    bid && side("bid", "Bid", bid, !crossed),
    ask && side("ask", "Ask", ask, crossed),
    !bid && !ask && h("text", { x: "50%", y: 16, "text-anchor": "middle" }, "No stock quote"),
  );
}
