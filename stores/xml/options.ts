import * as z from 'zod';
import { fileOption } from '../lib/options.js';
import { isName, PATH_BYTES } from './syntax.js';

const REQUIRED = ['ID', 'TIMESTAMP'];
const RESERVED_ATTRIBUTES = ['xmlns', PATH_BYTES];

const xmlName = z.string('must be an XML name').refine(isName, {
  error: ({ input }) =>
    `${JSON.stringify(input)} is not an XML name; start with a letter or _, then use letters, digits, _, - or .`,
});

const entry = z.strictObject({
  name: xmlName,
  property: z.string('must be ID, TIMESTAMP, a field or miner::key').min(1, 'must not be empty'),
  type: z.enum(['element', 'attribute'], 'must be element or attribute').optional(),
  default: z.union([z.string(), z.number(), z.boolean()], 'must be text or a number').optional(),
});

export type Entry = z.infer<typeof entry>;

/** Why an entry cannot have its name. Elements may share one, unless an item is known by it. */
function nameFault({ name, type = 'element', property }: Entry, earlier: Entry[]): string {
  if (type === 'attribute' && RESERVED_ATTRIBUTES.includes(name)) {
    return `the attribute name "${name}" is reserved`;
  }
  const twin = earlier.find((other) => other.name === name && (other.type ?? 'element') === type);
  const identifies = REQUIRED.some((key) => key === property || key === twin?.property);
  return twin && (type === 'attribute' || identifies) ? `the ${type} "${name}" is there twice` : '';
}

const entries = z.array(entry).superRefine((list, context) => {
  const missing = REQUIRED.filter((key) => !list.some(({ property }) => property === key));
  if (missing.length > 0) {
    context.addIssue(`needs an entry with the property ${missing.join(' and one with ')}`);
  }
  list.forEach((item, index) => {
    const message = nameFault(item, list.slice(0, index));
    if (message) context.addIssue({ code: 'custom', path: [index, 'name'], message });
  });
});

export const xmlOptions = z.strictObject({
  file: fileOption,
  root_element: xmlName.optional(),
  item_element: xmlName.optional(),
  store: entries.optional(),
});

/** The options that decide what the XML looks like. */
export type XmlShape = Omit<z.infer<typeof xmlOptions>, 'file'>;
