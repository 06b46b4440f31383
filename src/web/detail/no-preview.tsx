import type { VNode } from 'preact';
import type { FileRecord } from '../../model/record.js';
import { kindOf } from '../format/files.js';
import { Message } from '../widgets/message.js';
import { DownloadLink } from './download-link.js';
import { useIsLocal } from './use-is-local.js';

export function NoPreview({ record, title }: { record: FileRecord; title: string }): VNode {
  if (useIsLocal(record.id) === false) {
    return (
      <Message icon={kindOf(record)} title={`This file is on ${record.host}`}>
        <p>This server has its fields, but cannot reach the file itself.</p>
      </Message>
    );
  }
  return (
    <Message icon={kindOf(record)} title={title}>
      <DownloadLink id={record.id} class="button">
        Download the file
      </DownloadLink>
    </Message>
  );
}
