const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{1faff}\u{20000}-\u{3ffff}]/gu;

/** Terminals give two columns to East Asian characters and emoji, and none to combining marks. */
export function widthOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  return [...text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, '').replace(WIDE, '..')].length;
}
