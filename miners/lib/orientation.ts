/** The shape of a picture as it is shown. `isTurned` says that it is shown a quarter turn from how it is stored. */
export function orientationOf(
  { width, height }: { width?: number; height?: number },
  isTurned = false,
): string | undefined {
  if (!width || !height) return undefined;
  if (width === height) return 'square';
  return width > height === isTurned ? 'portrait' : 'landscape';
}
