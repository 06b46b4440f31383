import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { RequestError } from '../api/request.js';
import { formatCount } from '../format/values.js';
import { focusResults } from '../results/focus.js';
import { address, search } from '../state/navigation.js';
import { useStore } from '../state/store.js';
import { Icon, IconButton } from '../widgets/icon.js';
import { Marked } from '../widgets/marked.js';
import { handleKey } from '../widgets/use-keys.js';
import { useCompletions } from './use-completions.js';

interface Props {
  /** What is wrong with the query of the address. */
  fault?: RequestError;
  onHelp: () => void;
}

export function SearchBox({ fault: lastFault, onHelp }: Props): VNode {
  const { q } = useStore(address);
  const input = useRef<HTMLInputElement>(null);
  const underlay = useRef<HTMLDivElement>(null);
  const [draft, setDraft] = useState(q);
  /** Absent while no completions are wanted. */
  const [caret, setCaret] = useState<number>();
  const [active, setActive] = useState<number>();
  const { items, apply } = useCompletions(draft, caret);
  const fault = draft === q ? lastFault : undefined;

  function type(text: string, at?: number): void {
    setDraft(text);
    setCaret(at);
    setActive(undefined);
  }
  useLayoutEffect(() => type(q), [q]);
  useLayoutEffect(() => {
    document.getElementById(`completion-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [active]);

  function submit(text: string): void {
    type(text.trim());
    search(text.trim());
  }

  /** A name waits for its value. A whole condition is searched at once. */
  function accept(index: number): void {
    const { text, at, isWhole } = apply(index);
    if (input.current) input.current.value = text;
    input.current?.setSelectionRange(at, at);
    if (isWhole) submit(text);
    else type(text, at);
  }

  function step(by: number): void {
    if (items.length === 0) return setCaret(input.current?.selectionStart ?? 0);
    const next = (active ?? (by > 0 ? -1 : items.length)) + by;
    setActive(next >= 0 && next < items.length ? next : undefined);
  }

  const keys = {
    ArrowDown: () => step(1),
    ArrowUp: () => step(-1),
    Escape: () => {
      if (items.length > 0) type(draft);
      else focusResults();
    },
    ...(active !== undefined && items[active] && { Enter: () => accept(active) }),
  };

  return (
    <form
      class={`search ${fault ? 'wrong' : ''}`}
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        submit(draft);
      }}
    >
      <Icon name="search" />
      <div class="search-field">
        {fault?.span && (
          <div ref={underlay} class="search-underlay" aria-hidden="true">
            <Marked
              text={`${draft} `}
              marks={[[fault.span[0], Math.max(fault.span[1], fault.span[0] + 1)]]}
            />
          </div>
        )}
        <input
          ref={input}
          id="search"
          type="text"
          role="combobox"
          value={draft}
          placeholder="Search words, or tags:trip rating>=4"
          enterkeyhint="search"
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          aria-label="Search"
          aria-autocomplete="list"
          aria-controls="completions"
          aria-expanded={items.length > 0}
          aria-activedescendant={active === undefined ? undefined : `completion-${active}`}
          aria-invalid={Boolean(fault)}
          aria-describedby={fault && 'search-fault'}
          onInput={({ currentTarget }) =>
            type(currentTarget.value, currentTarget.selectionStart ?? 0)
          }
          onKeyDown={(event) => handleKey(event, keys)}
          onBlur={() => type(draft)}
          onScroll={({ currentTarget }) => underlay.current?.scrollTo(currentTarget.scrollLeft, 0)}
        />
      </div>
      {draft && (
        <IconButton
          icon="close"
          label="Clear the search"
          onClick={() => {
            submit('');
            input.current?.focus();
          }}
        />
      )}
      <IconButton icon="help" label="How to search" onClick={onHelp} />
      <ul id="completions" role="listbox" aria-label="Completions" hidden={items.length === 0}>
        {items.map(({ label, detail, count }, index) => (
          <li
            id={`completion-${index}`}
            role="option"
            aria-selected={index === active}
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => accept(index)}
          >
            <span class="completion-label">{label}</span>
            <span class="completion-detail">{detail}</span>
            {count !== undefined && <span class="count">{formatCount(count)}</span>}
          </li>
        ))}
      </ul>
      {fault && items.length === 0 && (
        <p id="search-fault" role="alert">
          {fault.message}
        </p>
      )}
    </form>
  );
}
