import { expect, test } from 'vitest';
import { documentText, sample } from '../../support/office-text.js';

const SCRIPTS = 'Dünen Дюны 砂丘 R&D';
const DOCUMENT = [
  ...['The sandstorm moves hyphenated dunes.', 'left right below spaced', 'Before and after'],
  ...['See this link now', 'anchored', 'north south', SCRIPTS, 'Boxed bittern', 'Comment crane'],
  ...['Footnote falcon', 'Endnote egret', 'Header heron', 'Footer finch'],
];
const WORKBOOK = [
  ...['Coast', 'sandstorm 4711 12.34 2019-06-02 plover', 'Inland', SCRIPTS, 'Boxed bittern'],
  ...['Comment crane', 'Header heron', 'Footer finch'],
];

test.each(['fodt', 'odt', 'docx', 'doc', 'rtf'])(
  '%s has each text once, and no other',
  async (kind) => {
    const { text, problems } = await documentText(`a.${kind}`, sample(kind));
    for (const phrase of DOCUMENT) expect(text).toContain(phrase);
    expect([text.length, problems]).toEqual([DOCUMENT.join(' ').length, []]);
  },
);

test.each(['fods', 'ods', 'xlsx', 'xls'])(
  '%s has its cells and what is around them',
  async (kind) => {
    const { text, problems } = await documentText(`a.${kind}`, sample(kind));
    for (const phrase of WORKBOOK) expect(text).toContain(phrase);
    const rest = WORKBOOK.reduce((left, phrase) => left.replaceAll(phrase, ''), text);
    expect([rest.trim(), problems]).toEqual(['', []]);
  },
);

test.each(['fodp', 'odp', 'pptx', 'ppt'])(
  '%s has its slides by number, without prompts',
  async (kind) => {
    const { text, pages, problems } = await documentText(`a.${kind}`, sample(kind));
    expect(pages[1]).toMatch(/^The sandstorm Spoken sparrow/);
    expect(pages[3]).toBe(`${SCRIPTS} Comment crane`);
    expect(text).toContain('Master merlin');
    expect(text.replace('Master merlin', '').replace(/ +/g, ' ').trim()).toBe(
      `The sandstorm Spoken sparrow ${pages[3]}`,
    );
    expect(problems).toEqual([]);
  },
);

const KINDS = ['fodt', 'odt', 'docx', 'doc', 'rtf', 'xlsx', 'xls', 'pptx', 'ppt'];

test.each(KINDS)('%s stops at the limit of text, and tells only of that', async (kind) => {
  const { text, problems } = await documentText(`a.${kind}`, sample(kind), { length: 20 });
  expect(text.length).toBeLessThanOrEqual(20);
  expect(problems).toEqual([expect.stringContaining('length')]);
});

test.each(KINDS)('%s that is cut short says so', async (kind) => {
  const whole = sample(kind);
  const { problems } = await documentText(`a.${kind}`, whole.subarray(0, whole.length * 0.8));
  expect(problems[0]).toMatch(/damaged/);
});

test.each(['doc', 'xls', 'ppt', 'rtf'])(
  '%s with stray bytes gives text or a plain cause',
  async (kind) => {
    let seed = 1;
    const random = (below) => (seed = (seed * 48_271) % 0x7fffffff) % below;
    const whole = sample(kind);
    // Most of the presentation is its preview picture, which comes first.
    const reach = Math.min(whole.length, 30_000);
    for (let round = 0; round < 25; round++) {
      const bytes = Buffer.from(whole);
      for (let count = 0; count < 30; count++)
        bytes[whole.length - 1 - random(reach)] = random(256);
      const { problems } = await documentText(`a.${kind}`, bytes);
      expect(problems.join()).not.toMatch(/out of range|bounds|undefined|Invalid|not a function/);
    }
  },
);
