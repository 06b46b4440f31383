/** What stands in place of content that is missing or not there yet. */
import type { ComponentChildren, VNode } from 'preact';
import { refreshAll } from '../api/connection.js';
import type { RequestError } from '../api/request.js';
import { Icon } from './icon.js';
import type { IconName } from './icon.js';

interface Props {
  icon: IconName;
  title: string;
  children?: ComponentChildren;
}

export function Message({ icon, title, children }: Props): VNode {
  return (
    <div class="message">
      <Icon name={icon} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Loading({ text = 'Loading' }: { text?: string }): VNode {
  return (
    <div class="message loading" role="status">
      <span class="spinner" />
      <p>{text}…</p>
    </div>
  );
}

export function Failure({ fault }: { fault: RequestError }): VNode {
  if (fault.code === 'QUERY') {
    return (
      <Message icon="search" title="This search cannot be read">
        <p>{fault.message}</p>
      </Message>
    );
  }
  return (
    <Message icon="errors" title="That did not work">
      <p role="alert">{fault.message}</p>
      <button type="button" class="button" onClick={refreshAll}>
        Try again
      </button>
    </Message>
  );
}
