import type { VNode } from 'preact';
import { Dialog } from '../widgets/dialog.js';

type Sections = Record<string, [keys: string[], meaning: string][]>;

const BROWSING: Sections = {
  Anywhere: [
    [['/'], 'Search'],
    [['g', 'l', 'm'], 'Grid, list, map'],
    [['?'], 'This help'],
  ],
  Files: [
    [['Arrows', 'Home', 'End'], 'Move'],
    [['Enter'], 'Open'],
    [['Page Up', 'Page Down'], 'Turn the pages of a PDF'],
    [['Esc'], 'Close'],
  ],
};

const EDITING: Sections = {
  Selecting: [
    [['Space'], 'One file'],
    [['Shift'], 'With an arrow or a click, a range'],
    [['Ctrl+A'], 'All matches'],
    [['Esc'], 'None'],
  ],
  Editing: [
    [['t', 'e', 'd'], 'Tags, title, date'],
    [['1', '…', '5'], 'Rate'],
    [['0', 'x'], 'Remove the rating, reject'],
    [['u', 'Ctrl+Z'], 'Undo'],
  ],
};

export function KeysHelp({ canEdit, onClose }: { canEdit: boolean; onClose: () => void }): VNode {
  return (
    <Dialog title="Keyboard shortcuts" class="wide" onClose={onClose}>
      <div class="dialog-body help" tabIndex={0}>
        {Object.entries({ ...BROWSING, ...(canEdit && EDITING) }).map(([heading, rows]) => (
          <section>
            <h3>{heading}</h3>
            <dl>
              {rows.map(([keys, meaning]) => (
                <div>
                  <dt>{keys.map((key) => (key === '…' ? key : <kbd>{key}</kbd>))}</dt>
                  <dd>{meaning}</dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
