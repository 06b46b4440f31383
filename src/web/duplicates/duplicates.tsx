import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DuplicatesPage } from '../../browse/answers.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { Failure, Loading, Message } from '../widgets/message.js';
import { Group } from './group.js';

const GROUPS_PER_PAGE = 20;

interface Props {
  q: string;
  canSelect: boolean;
  cursor?: string;
}

/** One page of groups, and after a click the next page below it. */
function Groups({ q, canSelect, cursor }: Props): VNode {
  const url = route('duplicates', { q, limit: GROUPS_PER_PAGE, cursor });
  const { answer, fault } = useAnswer<DuplicatesPage>(url);
  const [hasNext, setNext] = useState(false);
  if (fault) return <Failure fault={fault} />;
  if (!answer) return <Loading text="Comparing files" />;
  return (
    <>
      {answer.notes?.map((note) => (
        <p class="note">{note}</p>
      ))}
      {answer.groups.length === 0 && !cursor && !answer.cursor && (
        <Message icon="duplicates" title="No duplicates">
          <p>No two files {q && 'that match '}have the same content.</p>
        </Message>
      )}
      {answer.groups.map((group) => (
        <Group key={group.sha256} group={group} canSelect={canSelect} />
      ))}
      {answer.cursor && hasNext && <Groups q={q} canSelect={canSelect} cursor={answer.cursor} />}
      {answer.cursor && !hasNext && (
        <button type="button" class="button" onClick={() => setNext(true)}>
          Show more
        </button>
      )}
    </>
  );
}

export function Duplicates({ q, canSelect }: Props): VNode {
  return (
    <div class="duplicates">
      <Groups key={q} q={q} canSelect={canSelect} />
    </div>
  );
}
