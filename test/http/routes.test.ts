import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { history, setFields } from '#built/src/index.js';
import { toJson } from '../../src/http/json.js';
import { useServer } from '../support/http.js';
import { jpeg, xmp } from '../support/images.js';
import { eventually, jsonLines, page } from '../support/sandbox.js';

const FILLER = 'Nothing much happens in this paragraph of the story.\n\n'.repeat(2000);
const STORY = `${FILLER}At last the walruses came.\n\n${FILLER}`;

const site = useServer({
  'a.html': page('Dunes', '<meta name="keywords" content="sand, trip">'),
  'b.html': page('Forest', '<meta name="keywords" content="trip">'),
  'copy.html': page('Forest', '<meta name="keywords" content="trip">'),
  'plain.dat': 'x',
  'place.jpg': jpeg({
    xmp: xmp(
      '<exif:GPSLatitude>48,6N</exif:GPSLatitude><exif:GPSLongitude>11,30E</exif:GPSLongitude>',
    ),
  }),
  'story.txt': STORY,
  'red.png': await sharp({ create: { width: 800, height: 400, channels: 3, background: 'red' } })
    .png()
    .toBuffer(),
});

let described;

/** Fails unless the OpenAPI document describes the value, with every key of it. */
async function expectDescribed(pointer, value) {
  if (!described) {
    const closed = (_, schema) =>
      schema?.properties ? { additionalProperties: false, ...schema } : schema;
    const document = JSON.parse((await site.ask('/api/openapi.json')).text(), closed);
    described = new Ajv2020({ strict: false, validateFormats: false }).addSchema(document, 'api');
  }
  const validate = described.getSchema(
    `api#/${pointer.map((key) => encodeURIComponent(key.replaceAll('/', '~1'))).join('/')}`,
  );
  expect(validate(value) || validate.errors).toBe(true);
}

/** The JSON of an answer, which must have that status and be as the document says. */
async function checked(path, { status = 200, ...options } = {}) {
  const answer = await site.ask(path, options);
  expect(answer.status, answer.text()).toBe(status);
  const route = path.split('?')[0].replace(/files\/[^/]+/, 'files/{id}');
  const response = ['responses', status > 403 ? 'default' : String(status)];
  await expectDescribed(
    [
      'paths',
      route,
      options.body ? 'post' : 'get',
      ...response,
      'content',
      'application/json',
      'schema',
    ],
    answer.json(),
  );
  return answer.json();
}

const names = ({ hits }) => hits.map(({ record }) => record.path.replace(`${site.tree}/`, ''));
const count = async (q) => (await checked(`/api/search?limit=0&q=${q}`)).total;

test('the OpenAPI document has sound schemas, references and parameters', async () => {
  const document = await checked('/api/openapi.json');
  const ajv = new Ajv2020({ strict: false });
  for (const schema of Object.values(document.components.schemas))
    expect(ajv.validateSchema(schema)).toBe(true);
  for (const [, name] of JSON.stringify(document).matchAll(/#\/components\/schemas\/(\w+)/g))
    expect(document.components.schemas).toHaveProperty(name);
  expect(document.paths['/api/files/{id}'].get.parameters).toMatchObject([
    { name: 'id', in: 'path', required: true, schema: { type: 'integer' } },
  ]);
  const limit = document.paths['/api/search'].get.parameters.find(({ name }) => name === 'limit');
  expect(limit).toMatchObject({
    required: false,
    schema: { type: 'integer', default: 50, maximum: 1000 },
  });
});

test('JSON keeps a backslash before "ud", and has no lone surrogate', () => {
  expect(JSON.parse(toJson(['\\ud800', '\\\udce9', '😀']))).toEqual(['\\ud800', '\\\ufffd', '😀']);
});

describe('queries', () => {
  test('search pages by cursor and by offset', async () => {
    const url = '/api/search?q=tags:trip&sort=path&limit=2';
    const first = await checked(url);
    expect([first.total, names(first)]).toEqual([3, ['a.html', 'b.html']]);
    expect(names(await checked(`${url}&cursor=${first.cursor}`))).toEqual(['copy.html']);
    expect(names(await checked(`${url}&offset=1`))).toEqual(['b.html', 'copy.html']);
  });

  test('facets, map, completion, duplicates and status', async () => {
    expect((await checked('/api/facets?fields=tags,type')).tags).toEqual([
      { value: 'trip', count: 3 },
      { value: 'sand', count: 1 },
    ]);
    expect(await checked('/api/facets?fields=tags&limit=1&conditions')).toEqual({
      tags: [{ value: 'trip', count: 3, condition: 'tags=trip' }],
    });
    expect((await checked('/api/map?box=0,40,20,50&zoom=4.5')).clusters).toMatchObject([
      { count: 1, id: await site.idOf('place.jpg') },
    ]);
    expect((await checked('/api/complete?q=tags:sa')).items[0].text).toContain('sand');
    expect((await checked('/api/duplicates')).groups[0].records).toHaveLength(2);
    expect(await checked('/api/status')).toMatchObject({
      records: 7,
      readOnly: false,
      scanning: false,
      text: { pending: 0 },
      roots: [{ path: site.tree, online: true }],
      fields: { tags: 'multi' },
    });
  });

  test.each([
    'search?q=&sort=&limit=&cursor=',
    'map?q=&box=&zoom=',
    'facets?q=&fields=',
    'duplicates?cursor=',
  ])('the empty parameters of %s count as absent', async (path) =>
    expect(await checked(`/api/${path}`)).toEqual(await checked(`/api/${path.split('?')[0]}`)),
  );

  test('a query may end in what looks like an empty parameter', async () => {
    expect((await checked('/api/complete?q=a?tags=')).end).toBe(7);
  });

  test('a bad query is told with its place', async () => {
    const fault = await checked('/api/search?q=dunes+size>big', { status: 400 });
    expect(fault).toMatchObject({ code: 'QUERY', span: [6, 14] });
    expect(fault.message).not.toContain('\n');
  });

  test.each([
    ['search?limit=1001', 'limit'],
    ['search?limit=1e2', 'limit'],
    ['search?offset=-1', 'offset'],
    ['search?q=a&q=b', 'q'],
    ['search?cursor=made-up', 'cursor'],
    ['search?sort=nonesuch', 'nonesuch'],
    [`search?q=${'a'.repeat(5000)}`, 'at most'],
    ['facets?fields=,', 'fields'],
    ['map?box=1,2,3', 'box'],
    ['map?box=1,,3,4', 'box'],
    ['map?zoom=far', 'zoom'],
    ['files/abc', 'id'],
    ['files/1/text?cursor=x', 'cursor'],
    ['files/1/thumbnail?size=0', 'size'],
  ])('bad request %# gets 400', async (path, cause) => {
    expect((await checked(`/api/${path}`, { status: 400 })).message).toContain(cause);
  });
});

describe('a file', () => {
  test('has a record and an explanation', async () => {
    expect((await checked(await site.route('a.html'))).fields.title).toBe('Dunes');
    const { fields } = await checked(await site.route('a.html', '/explanation'));
    expect(fields.title.candidates).toMatchObject([{ miner: 'html', used: true }]);
  });

  test.each(['0', '999', '4294967297'])('of the id %s does not exist', async (id) => {
    for (const rest of ['', '/content', '/thumbnail', '/text', '/explanation'])
      await checked(`/api/files/${id}${rest}`, { status: 404 });
  });

  test('has a thumbnail, if it is a picture', async () => {
    const url = await site.route('red.png', '/thumbnail?size=320');
    const { bytes, headers } = await site.ask(url);
    expect(await sharp(bytes()).metadata()).toMatchObject({ width: 320, height: 160 });
    expect((await site.ask(url, { headers: { 'if-none-match': headers.etag } })).status).toBe(304);
    await checked(await site.route('plain.dat', '/thumbnail'), { status: 404 });
  });

  test('has a text that opens at the match, and can be read to both ends', async () => {
    const url = await site.route('story.txt', '/text?q=walrus');
    const first = await checked(url);
    const [{ text, marks }] = first.sections;
    expect(marks.map((span) => text.slice(...span))).toEqual(['walruses']);
    const pages = [first];
    while (pages[0].previous) pages.unshift(await checked(`${url}&cursor=${pages[0].previous}`));
    while (pages.at(-1).cursor) pages.push(await checked(`${url}&cursor=${pages.at(-1).cursor}`));
    expect(pages.indexOf(first)).toBeGreaterThan(0);
    const words = (whole) => whole.match(/\S+/g).join(' ');
    const read = pages.flatMap(({ sections }) => sections.map((section) => section.text));
    expect(words(read.join(' ')) === words(STORY)).toBe(true);
    expect(await checked(await site.route('red.png', '/text'))).toEqual({ sections: [] });
  });
});

describe('edits', () => {
  const edit = (body, status) => checked('/api/edits', { body, status });

  test('a dry run writes nothing; the edit is one entry, which one undo takes back', async () => {
    await edit({ query: 'tags:trip', set: ['rating=2'] });
    const except = [await site.idOf('copy.html')];
    const body = { query: 'tags:trip', except, expect: 2, set: ['tags=+new'], unset: ['rating'] };
    const rehearsed = await edit({ ...body, dryRun: true });
    expect(await count('tags:new')).toBe(0);
    const { edit: number, ...answer } = await edit(body);
    expect(answer).toMatchObject({ total: 2, changed: 2, failed: 0, scribes: rehearsed.scribes });
    expect([await count('tags:new'), await count('rating=2')]).toEqual([2, 1]);
    expect((await history(site.location).next()).value.number).toBe(number);

    const undone = await checked('/api/undo', { body: { edit: number } });
    expect(undone).toMatchObject({ edit: number + 1, changed: 2, failed: 0 });
    expect([await count('tags:new'), await count('rating=2')]).toEqual([0, 3]);
    await checked('/api/undo', { body: { edit: number }, status: 409 });
  });

  test('lines tell the progress and each failure', async () => {
    const body = { ids: [999, await site.idOf('a.html')], set: ['rating=3'] };
    const answer = await site.ask('/api/edits', {
      body,
      headers: { accept: 'application/x-ndjson' },
    });
    const lines = jsonLines(answer.text());
    expect(lines).toMatchObject([
      { progress: { done: 1, total: 2 }, file: { id: 999, errors: [{ code: 'NOT_FOUND' }] } },
      { progress: { done: 2, total: 2 }, file: { errors: [] } },
      { answer: { changed: 1, failed: 1 } },
    ]);
    for (const line of lines) await expectDescribed(['components', 'schemas', 'EditLine'], line);
  });

  test.each([
    [{ set: ['tags=+a'] }, 400, 'ids or query'],
    [{ ids: [1], query: 'a', set: ['tags=+a'] }, 400, 'ids or query'],
    [{ query: ' ', set: ['tags=+a'] }, 400, 'needs expect'],
    [{ ids: [1] }, 400, 'no field'],
    [{ ids: [1], set: ['rating=many'] }, 400, 'rating'],
    [{ ids: [1], set: ['title=a'], unset: ['title'] }, 400, 'both'],
    [{ ids: [1], set: ['title=a'], dryrun: true }, 400, 'dryrun'],
    [{ query: 'tags:trip', expect: 2, set: ['tags=+a'] }, 409, 'now 3 match'],
    ['{"ids":', 400, 'JSON'],
  ])('%j is refused with %i', async (body, status, cause) => {
    const headers = { accept: 'application/x-ndjson' };
    expect((await checked('/api/edits', { body, status, headers })).message).toContain(cause);
  });

  test('a read-only server refuses every write', async () => {
    const server = await site.another({ readOnly: true });
    for (const path of ['/api/edits', '/api/undo']) {
      const answer = await server.ask(path, { body: { ids: [1], set: ['tags=+a'] } });
      expect([answer.status, answer.json().code]).toEqual([403, 'READ_ONLY']);
    }
  });
});

describe('events', () => {
  const nextChange = (stream) =>
    eventually(() => {
      expect(stream.events('change')).not.toEqual([]);
      return stream.events('change').at(-1);
    });

  test('tell of changes and of the status, and go on after the last that a client has', async () => {
    const stream = await site.listen();
    site.write('new.html', page('New'));
    await site.scan();
    const { id, ...change } = await nextChange(stream);
    expect(change).toEqual({ changed: [await site.idOf('new.html')], removed: [], more: false });
    await expectDescribed(['components', 'schemas', 'Change'], change);
    await eventually(() => expect(stream.events('status').at(-1).records).toBe(8));
    stream.leave();

    await setFields(join(site.tree, 'b.html'), ['rating=1'], site.location);
    const resumed = await site.listen({ headers: { 'last-event-id': id } });
    expect((await nextChange(resumed)).changed).toEqual([await site.idOf('b.html')]);
  });

  test('an id of another index is told that anything may have changed', async () => {
    const stream = await site.listen({ headers: { 'last-event-id': 'other-1' } });
    expect(await nextChange(stream)).toMatchObject({ changed: [], more: true });
  });
});
