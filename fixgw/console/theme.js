// Light or dark: the system's choice, unless the user has chosen the other.

const CHOICE = "fixgw-theme";
const root = document.documentElement;
const system = () => (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");

export function applyTheme() {
  root.dataset.theme = localStorage.getItem(CHOICE) ?? "system";
}

export function toggleTheme() {
  const other = (localStorage.getItem(CHOICE) ?? system()) === "dark" ? "light" : "dark";
  if (other === system()) localStorage.removeItem(CHOICE);
  else localStorage.setItem(CHOICE, other);
  applyTheme();
}
