import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeLegacy } from '../../src/text/legacy.js';

const read = (text, written, encoding?) => decodeLegacy(iconv.encode(text, written), { encoding });

test.each([
  ['windows-1251', 'Осенний вечер в деревне'],
  ['koi8-r', 'Осенний вечер в деревне'],
  ['cp866', 'Осенний вечер в деревне'],
  ['windows-1253', 'Καλοκαίρι στο νησί της γιαγιάς'],
  ['windows-1256', 'رحلة إلى المدينة القديمة'],
  ['gbk', '我的家在山的那边'],
  ['big5', '我的家在山的那邊'],
  ['shift_jis', 'ふるさとの歌'],
  ['euc-kr', '우리 가족의 여름 사진'],
])('detects %s, whatever the encoding of the config', (written, text) => {
  expect(read(text, written)).toEqual({ text });
  expect(read(text, written, 'windows-1250')).toEqual({ text });
});

test.each([
  ['windows-1250', 'Příliš mnoho řek'],
  ['windows-1250', 'Małgorzata'],
  ['windows-1254', 'Ayrılık'],
  ['windows-1251', 'Ян'],
  ['euc-kr', '옵션'],
])('reports %s, which cannot be told, unless it is the encoding', (written, text) => {
  expect(read(text, written).fault).toContain('set encoding in the config');
  expect(read(text, written, written)).toEqual({ text });
});

test.each([
  'Café Müller',
  '„Gruß“',
  '¿Qué año?',
  'Þú ert góð',
  '25 m² à 30 €',
  '«\xa0été\xa0»',
  '£5 ½',
])('reads %s as Western', (text) => expect(read(text, 'windows-1252')).toEqual({ text }));

test('keeps Western words beside a Cyrillic encoding', () => {
  expect(read('Café Müller', 'windows-1252', 'windows-1251')).toEqual({ text: 'Café Müller' });
});

test('reports bytes that the encoding does not have', () => {
  expect(decodeLegacy(Buffer.of(0x61, 0xe9), { encoding: 'gbk' }).fault).toContain('is not in gbk');
});

test.each([
  ['Zo', 'ë', ' Müller'],
  ['Снег и лёд ', '©', ' 2020'],
  ['日本の冬', '·', '雪'],
])('a stray byte after %s spoils only itself', (before, stray, after) => {
  const parts = [Buffer.from(before), Buffer.from(stray, 'latin1'), Buffer.from(after)];
  expect(decodeLegacy(Buffer.concat(parts), {})).toEqual({ text: before + stray + after });
});

test('does not look at the encoding for UTF-8', () => {
  const source = {
    get encoding(): string {
      throw new Error('looked');
    },
  };
  expect(decodeLegacy(Buffer.from('é'), source)).toEqual({ text: 'é' });
});
