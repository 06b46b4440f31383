import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FieldValue } from '../../model/fields.js';
import { shortened } from '../format/values.js';

interface Props {
  value: FieldValue;
  show: (value: FieldValue) => ComponentChildren;
}

/** The start of a long value, so that it does not push the other fields out of sight. */
export function Shortened({ value, show }: Props): VNode {
  const [isWhole, setWhole] = useState(false);
  const start = shortened(value);
  return (
    <>
      {show(isWhole ? value : start)}
      {start !== value && (
        <button
          type="button"
          class="text-button"
          aria-expanded={isWhole}
          onClick={() => setWhole(!isWhole)}
        >
          {isWhole ? 'Show less' : 'Show all'}
        </button>
      )}
    </>
  );
}
