/** `metamine/vault`: managed storage for files by UUID, revisioned documents and groups by tag. */
export { MetamineError } from '../model/errors.js';
export { openGroups, openVault } from './vault.js';

export type { Content } from './content.js';
export type { DocumentStats, Revision } from './document-reader.js';
export type { Documents } from './documents.js';
export type { GroupChange, GroupDriver } from './drivers/contract.js';
export type { Entry, NewEntry, Selection, Snapshot } from './entry.js';
export type { AddFileOptions, Files, StoredFile } from './files.js';
export type { AddGroupOptions, GroupChunk, Groups, LoadedEntry } from './groups.js';
export type { Meta } from './meta.js';
export type { GroupsOptions, Vault, VaultOptions, VaultStats } from './vault.js';
export type { Problem, Verification } from './verify.js';
