// The page follows the system's light or dark setting, until the user chooses the other.

const KEY = "catawhile-theme";

export function setUpTheme(toggle: HTMLElement): void {
  const { style } = document.documentElement;
  const system = () => (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  style.colorScheme = withStorage((storage) => storage.getItem(KEY)) ?? "";
  toggle.addEventListener("click", () => {
    const chosen = (style.colorScheme || system()) === "dark" ? "light" : "dark";
    style.colorScheme = chosen === system() ? "" : chosen;
    withStorage((storage) => storage.setItem(KEY, style.colorScheme));
  });
}

function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    // With storage switched off, the choice lasts until the next load.
    return undefined;
  }
}
