import type { Address } from '../state/address.js';
import { withTerm } from './terms.js';

/** The query whose matches a view shows. */
export const queryOf = ({ q, view }: Address): string =>
  view === 'errors' ? withTerm(q, 'has:errors') : q;
