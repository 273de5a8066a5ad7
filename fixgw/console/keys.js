// The keys that work everywhere. A table handles its own.

export const KEYS = [
  [["1", "2", "3", "4", "5"], "Go to a view"],
  [["↑", "↓", "Home", "End"], "Move in a table"],
  [["←", "→"], "Calls or puts, in the chain"],
  [["Tab"], "Next table, button or field"],
  [["/"], "Filter this view"],
  [["a"], "All actions, filled in from the selection"],
  [["p"], "Pause or resume the tape"],
  [["t"], "Light or dark"],
  [["Esc"], "Leave a field; close a form or a detail"],
  [["?"], "This help"],
];

/** `commands` maps a key to what it does. `list` is the visible view's main table. */
export function bindKeys(commands, list) {
  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (document.querySelector("dialog[open]")) return;
    if (target.matches("input, select")) {
      const leaves = key === "Escape" || (target.type === "search" && (key === "ArrowDown" || key === "Enter"));
      if (!leaves) return;
      list()?.focus();
    } else if (key === "ArrowDown" && target === document.body) list()?.focus();
    else if (Object.hasOwn(commands, key)) commands[key]();
    else return;
    event.preventDefault();
  });
}
