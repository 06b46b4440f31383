import type { VNode } from 'preact';

const circle = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
const SHEET = 'M6 3h8l5 5v13H6zM14 3v5h5';
const FRAME = 'M3 5h18v14H3z';

/** Strokes on a square of 24. */
const PATHS = {
  logo: 'M7 4h10l5 6-10 11L2 10zM2 10h20M10 4l-2 6 4 11 4-11-2-6',
  search: `${circle(10.5, 10.5, 6.5)}M15.5 15.5 21 21`,
  close: 'M6 6l12 12M18 6 6 18',
  check: 'M5 12.5l5 5 9-10',
  minus: `${circle(12, 12, 8)}M8 12h8`,
  left: 'M15 5l-7 7 7 7',
  right: 'M9 5l7 7-7 7',
  up: 'M12 19V5M6 11l6-6 6 6',
  down: 'M12 5v14M6 13l6 6 6-6',
  back: 'M20 12H4M10 6l-6 6 6 6',
  grid: 'M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z',
  list: 'M4 6h1M9 6h11M4 12h1M9 12h11M4 18h1M9 18h11',
  map: `M12 21c-4-4-7-7.5-7-11a7 7 0 0 1 14 0c0 3.5-3 7-7 11z${circle(12, 10, 2.5)}`,
  duplicates: 'M9 9h11v11H9zM5 15H4V4h11v1',
  errors: 'M12 4 2.5 20h19zM12 10v5M12 17.5v.1',
  filter: 'M4 6h16M7 12h10M10 18h4',
  sort: 'M8 19V5M4 9l4-4 4 4M16 5v14M12 15l4 4 4-4',
  help: `${circle(12, 12, 9)}M9.5 9.5a2.5 2.5 0 1 1 4 2c-1 .7-1.5 1.2-1.5 2.2M12 17v.1`,
  keys: 'M2 6h20v12H2zM6 10h.1M10 10h.1M14 10h.1M18 10h.1M8 14h8',
  theme: 'M20 14.5A8.5 8.5 0 1 1 9.5 4a7 7 0 0 0 10.5 10.5z',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  external: 'M14 4h6v6M20 4l-9 9M18 14v6H4V6h6',
  edit: 'M4 20l1-5L16 4l4 4L9 19zM13 7l4 4',
  tag: 'M3 4h8l10 10-7 7L3 11zM7.5 8.5h.1',
  star: 'M12 3l2.8 5.9 6.2.8-4.6 4.4 1.2 6.4-5.6-3.1-5.6 3.1 1.2-6.4L3 9.7l6.2-.8z',
  file: SHEET,
  document: `${SHEET}M9 13h7M9 17h7`,
  image: `${FRAME}M3 17l6-6 5 5 2-2 5 4${circle(16, 9.5, 1)}`,
  video: `${FRAME}M10 9v6l5-3z`,
  music: `M9 18V6l11-2v12${circle(6.5, 18, 2.5)}${circle(17.5, 16, 2.5)}`,
  spreadsheet: `${FRAME}M3 10h18M3 14.5h18M9 5v14`,
  presentation: 'M3 4h18v12H3zM12 16v4M8 20h8M7 12l3-3 3 2 4-3',
  book: 'M12 6C10 4.5 7 4 3 4v14c4 0 7 .5 9 2 2-1.5 5-2 9-2V4c-4 0-7 .5-9 2v14',
  mail: `${FRAME}M3 6l9 7 9-7`,
  archive: 'M3 4h18v5H3zM5 9v11h14V9M10 13h4',
  webpage: `${circle(12, 12, 9)}M3 12h18M12 3c-5 5-5 13 0 18 5-5 5-13 0-18`,
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

interface ButtonProps {
  icon: IconName;
  label: string;
  onClick: () => void;
  class?: string;
  disabled?: boolean;
}

export function IconButton({ icon, label, class: name = '', ...rest }: ButtonProps): VNode {
  return (
    <button type="button" class={`icon-button ${name}`} aria-label={label} title={label} {...rest}>
      <Icon name={icon} />
    </button>
  );
}
