import type { ComponentChildren, VNode } from 'preact';
import { contentUrl } from '../api/request.js';
import { useIsLocal } from './use-is-local.js';

interface Props {
  id: number;
  class: string;
  children: ComponentChildren;
}

/** Nothing for a file of another host, which this server cannot send. */
export function DownloadLink({ id, ...rest }: Props): VNode | null {
  if (!useIsLocal(id)) return null;
  return <a href={contentUrl(id, { download: 1 })} download title="Download" {...rest} />;
}
