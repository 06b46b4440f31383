import { nameOf } from '../format/files.js';

export interface FacetDefinition {
  label: string;
  /** How a value reads, if not as it is. */
  show?: (value: string) => string;
}

const TYPES = new Map([
  ['image', 'Pictures'],
  ['video', 'Videos'],
  ['audio', 'Audio'],
  ['text', 'Text'],
  ['application', 'Documents and data'],
  ['message', 'Mail'],
  ['font', 'Fonts'],
]);

/** By the name that `api/facets` takes, in the order in which they are shown. */
export const FACETS = new Map<string, FacetDefinition>([
  ['type', { label: 'Type', show: (type) => TYPES.get(type) ?? type }],
  ['host', { label: 'Host' }],
  ['folder', { label: 'Folder', show: (folder) => nameOf(folder) || folder }],
  ['tags', { label: 'Tags' }],
  ['people', { label: 'People' }],
  ['country', { label: 'Country' }],
  ['city', { label: 'City' }],
  ['model', { label: 'Camera' }],
  ['creator', { label: 'Creator' }],
  ['ext', { label: 'Extension' }],
]);
