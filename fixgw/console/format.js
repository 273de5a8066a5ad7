// How values are written.

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const OSI = /^(.+?) *(\d\d)(\d\d)(\d\d)([CP])(\d{8})$/;
const WORDS = {
  pre_open: "Pre-open",
  luld_pause: "Trading pause",
  gtc: "GTC",
  gtd: "GTD",
  ioc: "IOC",
  fok: "FOK",
  cola: "COLA",
  luld: "LULD",
};
const NUMBER = new Intl.NumberFormat("en-US");

export const NONE = "–";

export const count = (number) => (number == null ? NONE : NUMBER.format(number));

export const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export const time = (iso) => iso.slice(11, 23);

/** "partially_filled" is "Partially filled". */
export const words = (name) => (Object.hasOwn(WORDS, name) ? WORDS[name] : sentence(name.replaceAll("_", " ")));

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export function day(iso) {
  const [year, month, date] = iso.split("-");
  return `${Number(date)} ${MONTHS[month - 1]} ${year}`;
}

/** "XYZ351221C00050000" is "XYZ 21Dec35 50 C". Whatever else a client sent stays as it is. */
export function seriesName(symbol) {
  const [, root, year, month, date, right, strike] = OSI.exec(symbol) ?? [];
  return MONTHS[month - 1] ? `${root} ${date}${MONTHS[month - 1]}${year} ${strike / 1000} ${right}` : symbol;
}

export const underlyingOf = (symbol) => OSI.exec(symbol)?.[1];

/** SOH is a bar, and any other control character is its picture. */
export const visible = (text) =>
  text.replaceAll("\x01", "|").replace(/[\x00-\x1f]/g, (each) => String.fromCharCode(0x2400 + each.charCodeAt(0)));
