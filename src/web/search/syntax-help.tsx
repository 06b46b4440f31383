import type { VNode } from 'preact';
import { search } from '../state/navigation.js';
import { Dialog } from '../widgets/dialog.js';
import { Link } from '../widgets/link.js';
import { EXAMPLES } from './examples.js';

export function SyntaxHelp({ onClose }: { onClose: () => void }): VNode {
  function tryOut(q: string): void {
    onClose();
    search(q);
  }
  return (
    <Dialog title="How to search" class="wide" onClose={onClose}>
      <div class="dialog-body help">
        {Object.entries(EXAMPLES).map(([heading, examples]) => (
          <section>
            <h3>{heading}</h3>
            <dl>
              {examples.map(([q, meaning]) => (
                <div>
                  <dt>
                    <Link to={{ q, file: undefined }} onFollow={() => tryOut(q)}>
                      <code>{q}</code>
                    </Link>
                  </dt>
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
