/** One line for each built-in miner, with its scribes. Its name is that of its folder. */
export { default as attribute } from '../../../miners/attribute/built-in.js';
export { default as exif } from '../../../miners/exif/built-in.js';
export { default as exiftool } from '../../../miners/exiftool/built-in.js';
export { default as filename } from '../../../miners/filename/built-in.js';
export { default as hash } from '../../../miners/hash/built-in.js';
export { default as html } from '../../../miners/html/built-in.js';
export { default as index } from '../../../miners/index/built-in.js';
export { default as mail } from '../../../miners/mail/built-in.js';
export { default as markdown } from '../../../miners/markdown/built-in.js';
export { default as media } from '../../../miners/media/built-in.js';
export { default as office } from '../../../miners/office/built-in.js';
export { default as ole } from '../../../miners/ole/built-in.js';
export { default as pdf } from '../../../miners/pdf/built-in.js';
export { default as place } from '../../../miners/place/built-in.js';
export { default as rtf } from '../../../miners/rtf/built-in.js';
export { default as sidecar } from '../../../miners/sidecar/built-in.js';
export { default as xattr } from '../../../miners/xattr/built-in.js';
