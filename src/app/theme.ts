const KEY = 'treeline-theme';
const root = document.documentElement;

/** Follows the system's theme until the user picks one. */
export function startTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const apply = (): void => {
    root.dataset.theme = remembered() ?? (system.matches ? 'dark' : 'light');
  };
  system.addEventListener('change', apply);
  apply();
}

export function toggleTheme(): void {
  root.dataset.theme = root.dataset.theme === 'dark' ? 'light' : 'dark';
  remembered(root.dataset.theme);
}

function remembered(choice?: string): string | null {
  try {
    if (choice) localStorage.setItem(KEY, choice);
    return localStorage.getItem(KEY);
  } catch {
    // Storage is switched off.
    return null;
  }
}
