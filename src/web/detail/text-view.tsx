import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TextPage } from '../../http/messages.js';
import type { FileRecord } from '../../model/record.js';
import { ask, route } from '../api/request.js';
import { reportFault } from '../state/notice.js';
import { Marked } from '../widgets/marked.js';

interface Props {
  record: FileRecord;
  q: string;
  /** The part of the text with the match. */
  first: TextPage;
}

const headingOf = ({ part, page }: Partial<TextPage['sections'][number]> = {}): string =>
  [part, page && `Page ${page}`].filter(Boolean).join(' · ');

/** The text with the matches marked. It opens at the first of them. */
export function TextView({ record, q, first }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [turned, setTurned] = useState<TextPage>();
  const { sections, cursor, previous } = turned ?? first;
  useLayoutEffect(() => {
    const match = box.current?.querySelector<HTMLElement>('mark');
    box.current?.scrollTo(0, match && !turned ? match.offsetTop - box.current.clientHeight / 3 : 0);
  }, [turned]);

  async function turnTo(place: string): Promise<void> {
    try {
      setTurned(await ask<TextPage>(route(`files/${record.id}/text`, { q, cursor: place })));
      box.current?.focus();
    } catch (error) {
      reportFault(error);
    }
  }
  const turner = (label: string, place?: string): VNode | undefined =>
    place === undefined ? undefined : (
      <button type="button" class="button" onClick={() => void turnTo(place)}>
        {label}
      </button>
    );

  return (
    <div ref={box} class="text-view" role="region" aria-label="Text" tabIndex={0}>
      <div class="sheet">
        {turner('Earlier text', previous)}
        {sections.map((section, at) => (
          <>
            {headingOf(section) && headingOf(section) !== headingOf(sections[at - 1]) && (
              <h3>{headingOf(section)}</h3>
            )}
            <p dir="auto">
              <Marked text={section.text} marks={section.marks} />
            </p>
          </>
        ))}
        {turner('More text', cursor)}
      </div>
    </div>
  );
}
