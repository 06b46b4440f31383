import type { ComponentChildren, VNode } from 'preact';
import type { FieldValue } from '../../model/fields.js';
import type { FileRecord } from '../../model/record.js';
import type { Explanation } from '../../workspace/explain.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { formatValue, inFieldOrder, labelOf } from '../format/values.js';
import { quoted } from '../query/terms.js';
import { address } from '../state/navigation.js';
import { Link } from '../widgets/link.js';
import { Shortened } from './shortened.js';

/** Texts that many files share, besides the items of lists. */
const SHARED = 'make model lens album location city region country label publisher series'.split(
  ' ',
);

interface LinkProps {
  q: string;
  title?: string;
  class?: string;
  children: ComponentChildren;
}

export function SearchLink({ q, ...rest }: LinkProps): VNode {
  const view = address.value.view === 'list' ? 'list' : 'grid';
  return <Link to={{ q, view, file: undefined }} {...rest} />;
}

function Value({ name, value }: { name: string; value: FieldValue }): VNode {
  const link = (item: string, look?: string): VNode => (
    <SearchLink q={`${name}=${quoted(item)}`} class={look} title={look && item}>
      {item}
    </SearchLink>
  );
  function show(part: FieldValue): ComponentChildren {
    if (Array.isArray(part)) return part.map((item) => link(item, 'pill'));
    return part === value && SHARED.includes(name) ? link(String(part)) : formatValue(name, part);
  }
  return <Shortened value={value} show={show} />;
}

/** Each field with where it comes from, and the values that it beat. */
export function FieldList({ record }: { record: FileRecord }): VNode {
  const { id, path, fields, sources, indexed } = record;
  // Without it, as for a file of another host, the record still names the sources.
  const url = route(`files/${id}/explanation`, { v: Date.parse(indexed) });
  const { answer } = useAnswer<Explanation>(url, ({ changed }) => changed.includes(id));
  const explanation = answer?.path === path ? answer : undefined;
  const explained = new Map(Object.entries(explanation?.fields ?? {}));
  // Nobody wonders why a photo or a song has no text.
  const isMedia = /^(?:image|audio|video)\//.test(record.mime);
  const textFaults = (!isMedia && explanation?.text?.reasons) || [];
  return (
    <dl class="fields">
      {inFieldOrder(Object.keys(fields)).map((name) => {
        const { candidates = [], reason } = explained.get(name) ?? {};
        const value = fields[name] ?? '';
        const beaten = candidates.filter((one) => !one.used && String(one.value) !== String(value));
        return (
          <div key={name}>
            <dt>{labelOf(name)}</dt>
            <dd>
              <span class="source" title={reason}>
                <span class="unseen">From </span>
                {sources[name]?.join(', ')}
                <span class="unseen">: </span>
              </span>
              <Value name={name} value={value} />
            </dd>
            {beaten.map(({ miner, inherited, value: other }) => (
              <dd class="beaten">
                <span class="source">
                  <span class="unseen">Not used, from </span>
                  {inherited ? `${miner}, inherited` : miner}
                  <span class="unseen">: </span>
                </span>
                <Shortened value={other} show={(part) => <s>{formatValue(name, part)}</s>} />
              </dd>
            ))}
          </div>
        );
      })}
      {textFaults.length > 0 && (
        <div>
          <dt>Text</dt>
          {textFaults.map((reason) => (
            <dd class="quiet">{reason}</dd>
          ))}
        </div>
      )}
    </dl>
  );
}
