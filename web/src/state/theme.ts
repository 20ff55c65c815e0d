import { effect, signal } from "@preact/signals";
import { recall, remember } from "../model/drafts";

const system = matchMedia("(prefers-color-scheme: dark)");
export const isDark = signal((recall("theme") ?? (system.matches ? "dark" : "light")) === "dark");

export function toggleTheme(): void {
  isDark.value = !isDark.value;
  remember("theme", isDark.value ? "dark" : "light");
}

export function startTheme(): void {
  system.addEventListener("change", () => {
    if (recall("theme") === null) isDark.value = system.matches;
  });
  effect(() => {
    document.documentElement.dataset.theme = isDark.value ? "dark" : "light";
  });
}
