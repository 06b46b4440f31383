/** Where the hits go on a screen of some width. All sizes are in pixels. */

export interface Layout {
  columns: number;
  columnWidth: number;
  rowHeight: number;
  /** Left and right of all columns. */
  margin: number;
}

const PHONE_WIDTH = 600;
const CAPTION_HEIGHT = 42;

export function gridLayout(width: number): Layout {
  const [narrowest, margin] = width < PHONE_WIDTH ? [116, 4] : [184, 12];
  const columns = Math.max(1, Math.floor((width - 2 * margin) / narrowest));
  const columnWidth = Math.max(1, Math.floor((width - 2 * margin) / columns));
  return {
    columns,
    columnWidth,
    rowHeight: Math.round(columnWidth * 0.8) + CAPTION_HEIGHT,
    margin,
  };
}

export const listLayout = (width: number): Layout => ({
  columns: 1,
  columnWidth: width,
  rowHeight: 76,
  margin: 0,
});

export const topOf = ({ columns, rowHeight }: Layout, index: number): number =>
  Math.floor(index / columns) * rowHeight;

/** The first hit of the row at this offset. */
export const indexAt = ({ columns, rowHeight }: Layout, offset: number): number =>
  Math.max(0, Math.floor(offset / rowHeight)) * columns;

export const heightOf = ({ columns, rowHeight }: Layout, total: number): number =>
  Math.ceil(total / columns) * rowHeight;
