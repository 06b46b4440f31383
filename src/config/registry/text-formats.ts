/** One line for each built-in format that has only text. Its name is that of its folder. */
export { default as gzip } from '../../../miners/gzip/built-in.js';
export { default as 'html-export' } from '../../../miners/html-export/built-in.js';
export { default as json } from '../../../miners/json/built-in.js';
export { default as mht } from '../../../miners/mht/built-in.js';
export { default as plain } from '../../../miners/plain/built-in.js';
export { default as subtitles } from '../../../miners/subtitles/built-in.js';
export { default as tar } from '../../../miners/tar/built-in.js';
export { default as tnef } from '../../../miners/tnef/built-in.js';
export { default as vcard } from '../../../miners/vcard/built-in.js';
export { default as 'word-xml' } from '../../../miners/word-xml/built-in.js';
export { default as xml } from '../../../miners/xml/built-in.js';
export { default as zip } from '../../../miners/zip/built-in.js';
