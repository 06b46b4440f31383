import { documentScribe } from './scribe-factory.js';
import { OOXML_PROPERTIES } from './scribe-tags.js';

export default documentScribe(
  'ooxml',
  /^application\/vnd\.(?:openxmlformats-officedocument|ms-(?:word|excel|powerpoint))\./,
  OOXML_PROPERTIES,
);
