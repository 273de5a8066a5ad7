// Describes elements, and patches the page to match. What has not changed is not touched, so focus, typing, selected
// text and scrolling outlive an update. A string always becomes a text node, never markup.

const SVG = "http://www.w3.org/2000/svg";
const drawn = new WeakMap(); // element -> { props, children: Map of place -> node }

/** `h("td.num", {title}, ...children)`. The props may be left out, and `key` keeps an element's identity in a list. */
export function h(selector, ...children) {
  const first = children[0];
  const props = first?.constructor === Object && !first.selector ? children.shift() : {};
  return { selector, props, children };
}

export function render(parent, ...children) {
  if (!drawn.has(parent)) drawn.set(parent, { props: {}, children: new Map() });
  const record = drawn.get(parent);
  const wanted = places(children, "", new Map());
  for (const [place, node] of record.children) {
    if (wanted.has(place)) continue;
    node.remove();
    record.children.delete(place);
  }
  let next = parent.firstChild;
  for (const [place, child] of wanted) {
    const node = record.children.get(place) ?? create(child, parent);
    record.children.set(place, node);
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
    if (child.selector) patch(node, child);
    else if (node.data !== String(child)) node.data = child;
  }
}

function places(children, path, found) {
  children.forEach((child, index) => {
    if (child == null || child === false || child === "") return;
    if (Array.isArray(child)) places(child, `${path}${index}/`, found);
    else if (child.props?.key == null) found.set(`${path}${index} ${child.selector}`, child);
    else found.set(`${path}=${child.props.key} ${child.selector}`, child);
  });
  return found;
}

function create({ selector }, parent) {
  if (!selector) return document.createTextNode("");
  const [tag] = selector.split(".");
  return tag === "svg" || parent.namespaceURI === SVG
    ? document.createElementNS(SVG, tag)
    : document.createElement(tag);
}

function patch(element, { selector, props, children }) {
  render(element, ...children); // First, since a select's value must be among its options.
  const record = drawn.get(element);
  const classes = [...selector.split(".").slice(1), props.class].filter(Boolean).join(" ");
  const now = { ...props, class: classes || null, key: null };
  for (const name in { ...record.props, ...now }) {
    if (now[name] !== record.props[name]) set(element, name, now[name]);
  }
  record.props = now;
}

function set(element, name, value) {
  if (name === "ref") value?.(element);
  else if (name.startsWith("on")) element[name] = value;
  else if (name === "value" && element.matches("input, select")) {
    if (element.value !== (value ?? "")) element.value = value ?? "";
  } else if (value == null || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
  else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
}
