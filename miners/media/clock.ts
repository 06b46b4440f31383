/** A container's clock, which counts seconds in UTC. Unset clocks read 1970 or earlier. */
export function clockDate(unixSeconds: number): string | undefined {
  if (!(unixSeconds > 86_400 && unixSeconds < 2 ** 33)) return undefined;
  return `${new Date(unixSeconds * 1000).toISOString().slice(0, 19)}Z`;
}
