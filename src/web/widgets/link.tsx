import type { ComponentChildren, VNode } from 'preact';
import type { Address } from '../state/address.js';
import { go, linkTo } from '../state/navigation.js';

interface Props {
  to: Partial<Address>;
  /** What a plain click does, if not just to go there. */
  onFollow?: () => void;
  class?: string;
  title?: string;
  'aria-label'?: string;
  'aria-current'?: 'page';
  children: ComponentChildren;
}

/** A link within the page. With a modifier key the browser opens it as it does any other. */
export function Link({ to, onFollow = () => go(to), ...rest }: Props): VNode {
  function onClick(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    onFollow();
  }
  return <a href={linkTo(to)} onClick={onClick} {...rest} />;
}
