// Light or dark: as the system has it, until the user chooses.

import { delegate } from "./dom.mjs";

const KEY = "gapminer-theme";
const system = matchMedia("(prefers-color-scheme: dark)");

function apply() {
  const theme = localStorage.getItem(KEY) ?? (system.matches ? "dark" : "light");
  document.documentElement.dataset.bsTheme = theme;
  document.dispatchEvent(new Event("themed"));
}

delegate("click", "#theme", () => {
  localStorage.setItem(KEY, document.documentElement.dataset.bsTheme === "dark" ? "light" : "dark");
  apply();
});
system.addEventListener("change", apply);
apply();
