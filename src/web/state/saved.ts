/** What the browser keeps between visits. Where it refuses to, the value lasts for this visit. */

const unsaved = new Map<string, string>();

/** Servers under different paths of one origin share its storage. */
const keyOf = (name: string): string => `metamine:${new URL('.', location.href).pathname}:${name}`;

export function saved(name: string): string | undefined {
  try {
    return unsaved.get(name) ?? localStorage.getItem(keyOf(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function save(name: string, value: string): void {
  try {
    localStorage.setItem(keyOf(name), value);
  } catch {
    unsaved.set(name, value);
  }
}
