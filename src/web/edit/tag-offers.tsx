import type { VNode } from 'preact';
import type { Facets } from '../../browse/answers.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { asTyped, tagsIn } from './changes.js';

const KNOWN_TAGS = 500;
const MOST_OFFERS = 8;

interface Props {
  /** What the input holds. */
  typed: string;
  /** By default the commonest tags of the index. */
  among?: string[];
  except?: string[];
  onPick: (text: string) => void;
}

/** Tags that start like the one being typed. */
export function TagOffers({ typed, among, except = [], onPick }: Props): VNode | null {
  const url = among ? undefined : route('facets', { fields: 'tags', limit: KNOWN_TAGS });
  const { answer } = useAnswer<Facets>(url, () => false);
  const whole = tagsIn(typed);
  const begun = /(?<!\\)[,;]\s*$/.test(typed) ? '' : (whole.pop() ?? '');
  const offers = (among ?? answer?.tags?.map(({ value }) => String(value)) ?? [])
    .filter((tag) => !except.includes(tag) && tag.toLowerCase().startsWith(begun.toLowerCase()))
    .filter((tag) => !whole.includes(asTyped(tag)))
    .slice(0, MOST_OFFERS);
  if (among?.length === 0) return null;
  return (
    <p class="hint tag-offers">
      {offers.map((tag) => (
        <button
          type="button"
          class="pill"
          onClick={() => onPick([...whole, asTyped(tag), ''].join(', '))}
        >
          {tag}
        </button>
      ))}
    </p>
  );
}
