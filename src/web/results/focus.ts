/** Gives the keyboard to the files, or to what stands in their place. */
export function focusResults(): void {
  (document.getElementById('hits') ?? document.getElementById('results'))?.focus();
}
