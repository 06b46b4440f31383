import { save, saved } from './saved.js';

const systemTheme = (): string =>
  matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';

export function applyTheme(): void {
  document.documentElement.dataset.theme = saved('theme') ?? 'system';
}

/** Back at the theme of the system, the page follows the system again. */
export function switchTheme(): void {
  const chosen = saved('theme') ?? 'system';
  const next = (chosen === 'system' ? systemTheme() : chosen) === 'dark' ? 'light' : 'dark';
  save('theme', next === systemTheme() ? 'system' : next);
  applyTheme();
}
