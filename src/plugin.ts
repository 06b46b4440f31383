/** `metamine/plugin`: what a plugin's author needs. It is small, as every worker thread loads it. */
export type { TextSink } from './model/document-text.js';
export type { Fields, FieldType, FieldTypes, FieldValue } from './model/fields.js';
export type { Limits } from './model/limits.js';
export { defineMiner, Priority } from './model/miner.js';
export type {
  Companion,
  Described,
  MinedFile,
  Miner,
  MinerContext,
  MinerFactory,
  MinerResult,
  PluginOptions,
  Preview,
} from './model/miner.js';
export type { FileRecord, Raw, RawValue } from './model/record.js';
export { defineScribe, ScribePriority } from './model/scribe.js';
export type {
  FieldChanges,
  EditedFile,
  Scribe,
  ScribeContext,
  ScribeFactory,
} from './model/scribe.js';
export { defineStore } from './model/store.js';
export type { Store, StoreContext, StoreFactory } from './model/store.js';
export { decodeText } from './text/decode.js';
export { pickFields } from './model/values.js';
export type { FieldMap } from './model/values.js';
