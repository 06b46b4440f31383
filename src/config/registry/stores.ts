/** One line for each built-in store. Its name is that of its folder. */
export { default as json } from '../../../stores/json/built-in.js';
export { default as lmdb } from '../../../stores/lmdb/built-in.js';
export { default as postgres } from '../../../stores/postgres/built-in.js';
export { default as xml } from '../../../stores/xml/built-in.js';
