import fc from 'fast-check';
import { DomUtils, parseDocument } from 'htmlparser2';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeEntities } from '../../../miners/html/entities.js';
import miner from '../../../miners/html/index.js';
import { mineContent } from '../../support/mine.js';
import { page } from '../../support/sandbox.js';

const mine = (content, settings) => mineContent(miner, 'a.html', content, settings);
const meta = (name, content) => `<meta name="${name}" content="${content}">`;
const jsonLd = (value) => `<script type="application/ld+json">${JSON.stringify(value)}</script>`;

describe('keys', () => {
  test('maps the usual head', async () => {
    const { fields, raw, errors } = await mine(`<HTML LANG=en><TITLE> Sand &amp;\n sea </TITLE>
      <META NAME=Author CONTENT='Reed, A.'>${meta('author', 'Oak')}${meta('title', 'Other')}
      ${meta('keywords', 'a, b')}${meta('keywords', 'b; 007')}${meta('description', '1 > 0')}
      ${meta('description', 'second')}${meta('DC.Date', '2 June 2019')}${meta('__proto__', 'x')}
      <meta http-equiv="Refresh" content="5"><link href="https://a.example/?x=1&copy=2" rel="canonical">`);
    expect(errors).toEqual([]);
    expect(fields).toEqual({
      ...{ title: 'Sand & sea', description: '1 > 0', creator: ['Reed, A.', 'Oak'] },
      ...{
        tags: ['a', 'b', '007'],
        date: '2019-06-02',
        url: 'https://a.example/?x=1&copy=2',
        language: 'en',
      },
    });
    expect(raw).toMatchObject({ title: 'Sand & sea', 'meta:title': 'Other', refresh: '5' });
    expect(Object.keys(raw)).toContain('__proto__');
  });

  test('falls back on Open Graph and microdata', async () => {
    const { fields } = await mine(`<meta property="x:title og:title" content="Dunes">
      <meta property="article:author" content="https://example.org/reed">
      <meta property="og:locale" content="de_DE"><meta itemprop="datePublished" content="2019">`);
    expect(fields).toEqual({ title: 'Dunes', language: 'de-DE', date: '2019' });
  });

  test('takes the article from JSON-LD, not the site', async () => {
    const graph = [
      { '@type': 'WebSite', name: 'Site', description: 'All of it' },
      { '@type': ['NewsArticle'], headline: 'Dunes', author: [{ '@id': '#r' }, { name: 'Oak' }] },
      { '@type': 'Person', '@id': '#r', name: 'Reed' },
    ];
    const { fields } = await mine(`<body>${jsonLd({ '@graph': graph })}`);
    expect(fields).toEqual({ title: 'Dunes', creator: ['Reed', 'Oak'] });
  });

  test('reads the properties that Word saves', async () => {
    const properties = '<o:DocumentProperties><o:Author>Reed</o:Author></o:DocumentProperties>';
    const { fields } = await mine(`<!--[if gte mso 9]><xml>${properties}</xml><![endif]-->`);
    expect(fields).toEqual({ creator: ['Reed'] });
  });

  test('decodes entities as htmlparser2 does', () => {
    const names = 'amp nbsp yuml times omega bdquo rsaquo Scaron nothing #233 #x1F600 #150 #0';
    const pieces = fc.constantFrom(...names.split(' ').map((name) => `&${name};`), '&copy ', '& ');
    const property = fc.property(fc.array(pieces), (list) => {
      const text = list.join('');
      expect(decodeEntities(text)).toBe(DomUtils.textContent(parseDocument(text)));
    });
    fc.assert(property, { seed: 1 });
  });

  test.each(['/a?b=1&copy=2', '/a?b=1&notes', 'AT&T', '&#;'])('leaves %s as it is', (text) => {
    expect(decodeEntities(text)).toBe(text);
  });
});

describe('markup', () => {
  const wrong = `<title>No</title>${meta('author', 'No')}`;

  test.each([
    ['a comment', `<!-- ${wrong} --><!-->`],
    ['a script', `<script>write('${wrong}')</script>`],
    ['an attribute', `<a title='<b>${wrong}'>it's</a>`],
    ['an SVG', '<body><svg/><svg><svg></svg><title>No</title></svg>'],
    ['a template', `<template>${wrong}</template>`],
  ])('passes over what is in %s', async (_, before) => {
    const { fields } = await mine(`<html>${before}<title>Yes</title>${meta('author', 'Yes')}`);
    expect(fields).toEqual({ title: 'Yes', creator: ['Yes'] });
  });

  test.each([100, 119_950, 119_975, 119_980, 300_000])(
    'finds a tag %i bytes into the body',
    async (length) => {
      const content = `<title></title><body>${'x'.repeat(length)}${meta('author', 'Reed')}<p>`;
      expect((await mine(content)).fields).toEqual({ creator: ['Reed'] });
    },
  );

  test('follows a long head as far as the limit', async () => {
    const content = `<head><style>${'x'.repeat(1.2e6)}</style><title>Late</title>`;
    expect(await mine(content)).toMatchObject({ fields: { title: 'Late' }, errors: [] });
    const { errors } = await mine(content, { limits: { block: 1e5 } });
    expect(errors).toEqual([expect.stringMatching(/limits\.block/)]);
  });

  test.each([
    ['<title>Dunes\n<meta name=a content=b>', 'line 1: <title> is never closed'],
    ['<title>Dunes</title>\n<meta name="auth', 'line 2: <meta> is never closed'],
    [
      page('Dunes', '\r\n<script type="application/ld+json">{author}</script>'),
      /^line 2: the JSON-LD/,
    ],
    [page('Dunes', `\n\n${meta('date', '01/02/2024')}`), /^line 3: date: .* is ambiguous/],
  ])('reports the fault of %j', async (content, cause) => {
    const { fields, errors } = await mine(content);
    expect([fields, errors]).toEqual([{ title: 'Dunes' }, [expect.stringMatching(cause)]]);
  });

  test('another key settles an ambiguous date', async () => {
    const result = await mine(meta('date', '01/02/2024') + meta('dc.date.created', '2024-02-01'));
    expect(result).toMatchObject({ fields: { date: '2024-02-01' }, errors: [] });
  });
});

describe('encodings', () => {
  test.each([
    ['utf-8', 'iso-8859-1', 'à “café”'],
    ['utf-8', 'gbk', '沙丘'],
    ['utf-8', 'utf-16', 'café'],
    ['utf-16le', 'utf-8', 'café 砂'],
    ['utf-16be', 'utf-16', 'café 砂'],
    ['utf-32le', 'utf-8', 'café 砂'],
    ['windows-1252', 'iso-8859-1', '“café” €'],
    ['windows-1252', 'utf-8', 'café'],
    ['windows-1251', 'windows-1251', 'Дюны'],
    ['iso-8859-16', 'iso-8859-16', 'Brașov'],
    ['shift_jis', 'Shift_JIS', '砂丘の表'],
    ['gbk', 'gb2312', '沙丘'],
    ['big5', 'big5', '沙丘'],
    ['cp949', 'euc-kr', '똠방 사구'],
  ])('reads %s that declares %s', async (actual, declared, title) => {
    const declaration = `<meta http-equiv=content-type content="text/html; charset=${declared}">`;
    const text = `<html><title>${title}</title>${declaration}`;
    for (const addBOM of [false, true]) {
      const result = await mine(iconv.encode(text, actual, { addBOM }));
      expect(result).toMatchObject({ fields: { title }, errors: [] });
    }
  });

  test('reads ISO-2022-JP, whose characters hold the bytes of markup', async () => {
    const { fields } = await mine('<meta charset=iso-2022-jp><title>\x1b$B<B$"\x1b(B</title>');
    expect(fields).toEqual({ title: '実あ' });
  });

  test('drops half a character at the end of a value, and refuses a stray byte', async () => {
    const { fields, errors } = await mine(
      Buffer.from(
        `<title>Caf\xc3\xa9 \xe2\x80</title>\n${meta('author', 'Zo\xeb \xc3\xa9')}`,
        'latin1',
      ),
    );
    expect([fields, errors]).toEqual([{ title: 'Café' }, [expect.stringMatching(/^line 2: /)]]);
  });

  test('does not guess a charset that is not Western', async () => {
    const { fields, errors } = await mine(iconv.encode('\n<title>Пустыня</title>', 'koi8-r'));
    expect([fields, errors]).toEqual([{}, [expect.stringMatching(/^line 2: .*no charset/)]]);
  });
});
