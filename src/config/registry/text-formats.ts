/** One line for each built-in format that has only text. Its name is that of its folder. */
export { default as plain } from '../../../miners/plain/built-in.js';
