import { createHash } from 'node:crypto';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeStream } from '../../src/text/decode-stream.js';
import { extract } from '../support/extract.js';

const TEXTS = {
  russian: 'Вчера вечером мы долго гуляли по старому городу и говорили о книгах.',
  greek: 'Χθες το βράδυ περπατήσαμε στην παλιά πόλη και μιλήσαμε για βιβλία.',
  capitals: 'Άρεσε σε όλους η βόλτα στην παλιά πόλη, και μιλήσαμε για βιβλία.',
  arabic: 'مشينا مساء أمس في المدينة القديمة وتحدثنا عن الكتب التي قرأناها.',
  japanese: '昨日の夜、私たちは古い町を歩きながら本について話しました。',
  chinese: '昨天晚上我们在老城里走了很久，一直在说书的事情。',
  traditional: '昨天晚上我們在老城裡走了很久，一直在說書的事情。',
  korean: '어제 저녁에 우리는 오래된 도시를 걸으며 책에 대해 이야기했습니다.',
  german: 'Über die Brücke gingen wir spät zur Straße, müde und fröhlich – schön war’s.',
  french: 'Hier, près de la forêt, nous avons parlé à un élève très âgé.',
  polish: 'Wczoraj późnym wieczorem chodziliśmy długo, mówiąc o książkach i podróżach.',
  czech: 'Včera večer jsme dlouho šli městem a řeč přišla na knížky, které čteš.',
  turkish: 'Dün akşam eski şehirde yürüdük ve okuduğumuz kitapları konuştuk.',
  names: 'Søren ordered crème caramel from José, and paid for it on the way out.',
};
const ENCODINGS = Object.entries({
  russian: 'utf8 utf16le utf16be windows-1251 koi8-r cp866',
  greek: 'windows-1253 utf16le',
  capitals: 'windows-1253 iso-8859-7',
  arabic: 'windows-1256 iso-8859-6',
  japanese: 'shift_jis euc-jp utf16be',
  chinese: 'gbk utf16le',
  traditional: 'big5',
  korean: 'euc-kr',
  german: 'windows-1252 utf16le utf16be utf32le',
  french: 'iso-8859-1 cp850',
  polish: 'windows-1250 iso-8859-2',
  czech: 'windows-1250',
  turkish: 'windows-1254',
  names: 'windows-1252',
}).flatMap(([language, names]) => names.split(' ').map((name) => [language, name]));

describe('plain text', () => {
  test.each(ENCODINGS)('%s in %s', async (language, encoding) => {
    const found = await extract('notes', iconv.encode(`${TEXTS[language]}\r\n`, encoding));
    expect(found).toMatchObject({ words: TEXTS[language], problems: [] });
  });

  test.each(['utf8', 'utf16le', 'utf16be', 'utf32le', 'utf32be'])(
    '%s with a mark',
    async (encoding) => {
      const bytes = iconv.encode(TEXTS.chinese, encoding, { addBOM: true });
      expect((await extract('a.txt', bytes)).words).toBe(TEXTS.chinese);
    },
  );

  test.each(['utf8', 'utf16le', 'shift_jis'])(
    '%s in chunks that cut characters',
    async (encoding) => {
      const text = `${TEXTS.japanese}\n`.repeat(200);
      const bytes = iconv.encode(text, encoding);
      const chunks = Array.from({ length: bytes.length / 7 + 1 }, (_, at) =>
        bytes.subarray(at * 7, at * 7 + 7),
      );
      let decoded = '';
      for await (const piece of decodeStream(chunks, {})) decoded += piece;
      expect(decoded).toBe(text);
    },
  );

  test('may change its encoding after a long start', async () => {
    const [start, line] = ['started\n'.repeat(20_000), `${TEXTS.russian}\n`];
    const bytes = Buffer.concat([Buffer.from(start + line), iconv.encode(line, 'koi8-r')]);
    expect((await extract('a.log', bytes)).words.slice(-2 * line.length + 1)).toBe(
      `${TEXTS.russian} ${TEXTS.russian}`,
    );
  });

  test("is in the config's encoding where it cannot be told", async () => {
    const bytes = iconv.encode('rūta', 'windows-1257');
    expect((await extract('a.txt', bytes, { encoding: 'windows-1257' })).words).toBe('rūta');
  });

  test.each(['a.txt', 'a.dat', 'a', 'a.json', 'a.xml', 'a.srt', 'a.md', 'a.html', 'a.eml'])(
    '%s is not read if it is binary',
    async (name) => {
      const noise = Array.from({ length: 99 }, (_, at) =>
        createHash('sha256').update(`${at}`).digest(),
      );
      expect((await extract(name, Buffer.concat(noise))).words).toBe('');
    },
  );
});

const BLOB = 'QUJD'.repeat(99);

test.each([
  ['a.ts', 'const a = 1;', 'const a = 1;'],
  ['a.csv', 'a,b\r\n1,2', 'a,b 1,2'],
  [
    'a.json',
    `{"a":"one\\ntwo caf\\u00e9 \\\\n","b":"${BLOB}"}`,
    '{"a":"one two café \\n","b":" "}',
  ],
  [
    'a.xml',
    `<r id="x1"><a>one</a><b title="two"/><c>un<i>like</i>ly&nbsp;so<br/>far</c><d>${BLOB}</d></r>`,
    'one two unlikely so far',
  ],
  [
    'a.rss',
    '<rss><d><![CDATA[<p class="x">one</p>]]></d><d>&lt;b&gt;two&lt;/b&gt;</d></rss>',
    'one two',
  ],
  ['latin.xml', iconv.encode('<?xml version="1.0" encoding="koi8-r"?><a>да</a>', 'koi8-r'), 'да'],
  [
    'a.ttml',
    '<tt><head><style id="s"/></head><p begin="1s">o<span>ne</span><br/>two</p><p>three</p></tt>',
    'one two three',
  ],
  [
    'a.srt',
    '1\r\n00:00:01,000 --> 00:00:02,000\r\n{\\an8}<i>O</i>ne\r\n42\r\n\r\n2\r\n00:00:03,000 --> 00:00:04,000 X1:4\r\na < b\r\n',
    'One 42 a < b',
  ],
  [
    'a.vtt',
    'WEBVTT\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nintro\n00:01.000 --> 00:02.000 align:start\n<v Ann>Hi <00:01.500><c.x>you</c> &amp; me\n\nlast\n00:03.000 --> 00:04.000\nBye',
    'Ann: Hi you & me Bye',
  ],
  [
    'a.ass',
    '[V4+ Styles]\nStyle: Main,Arial\n[Events]\nDialogue: 0,0:00:01.00,0:00:02.00,Main,,0,0,0,,{\\b1}O{\\b0}ne,\\Ntwo{\\p1}m 0 0 l 9 9{\\p0}\n',
    'One, two',
  ],
  ['a.sub', '{1}{25}{y:i}one|two\n', 'one two'],
  ['a.lrc', '[00:01.20]one\n[00:02.00][00:09.00]two', 'one two'],
  [
    'a.vcf',
    `BEGIN:VCARD\r\nVERSION:2.1\r\nFN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:J=C3=\r\n=BCrg\r\nPHOTO;ENCODING=b:${BLOB}\r\n ${BLOB}\r\nNOTE:fol\r\n ded\\nline\r\nEND:VCARD\r\n`,
    'Jürg folded line',
  ],
  [
    'a.ics',
    Buffer.from(
      'BEGIN:VCALENDAR\nDTSTART:20200101\nSUMMARY:caf\xc3\n \xa9\nATTENDEE;CN="Lee: Ann":mailto:a@b.c\n',
      'latin1',
    ),
    'café Lee: Ann mailto:a@b.c',
  ],
  [
    'a.html',
    '<title>T</title><style>p{}</style><script>a<b</script><!-- c --><p>o<b>n</b>e<p>t&shy;w<wbr>o<table><td>a<td>b</table><img alt=cat src=x>&eacute;',
    'T one two a b cat é',
  ],
  [
    'b.html',
    '<a>Home</a><a><b>About</b></a> theory<sup><a>1</a></sup> m<sup>2</sup><p><ruby>東<rt>とう</rt>京<rt>きょう</rt></ruby><template>x</template>',
    'Home About theory 1 m2 東京 とうきょう',
  ],
  [
    'c.html',
    iconv.encode('<!-- <meta charset=big5> --><meta charset=windows-1251>да', 'cp1251'),
    'да',
  ],
  [
    'boxes.html',
    '<a>News 24</a><span>Flood</span> <i>10</i><a>dunes</a> sand<time>today</time> <b>Mc</b>Coy <span>W</span>ind <span>A</span>4 <span>sto</span><span>rm</span>',
    'News 24 Flood 10 dunes sand today McCoy Wind A4 storm',
  ],
  ['deep.html', `<table><td>${'<font>'.repeat(50_000)}one</td>two`, 'one two'],
  ['deep.xml', `${'<a>'.repeat(50_000)}one`, 'one'],
  [
    'list.md',
    Array.from({ length: 500 }, (_, at) => `${'  '.repeat(at)}- a\n`).join(''),
    'a '.repeat(500).trim(),
  ],
  [
    'smime.p7m',
    'Content-Type: multipart/signed; boundary=b\n\n--b\nContent-Transfer-Encoding: base64\n\nb25l\n--b\nContent-Type: application/pkcs7-signature\n\nMIIF\n--b--\n',
    'one',
  ],
  ['d.html', '<meta charset=iso-8859-1>café', 'café'],
  ['e.html', iconv.encode('<meta charset=iso-8859-1>cœur', 'cp1252'), 'cœur'],
  ['f.html', iconv.encode('<html>да', 'utf16le', { addBOM: true }), 'да'],
  ['a.xhtml', '<html><script src="a"/><p><![CDATA[one]]></p></html>', 'one'],
  [
    'a.svg',
    '<svg><metadata>x</metadata><text><tspan y="1">one</tspan><tspan y="2">t</tspan><tspan>wo</tspan></text></svg>',
    'one two',
  ],
  [
    'a.md',
    '---\ntitle: Dunes\ntags:\n  - sand\n---\n# Head\n**bo**ld [link](http://target) ![alt](x.png) snake_case\n\n[r]: http://ref\n\n```js\n<b>code\n```\n',
    'Dunes sand Head bold link alt snake_case <b>code',
  ],
  ['deep.md', `${'>'.repeat(20_000)} one`, `${'>'.repeat(20_000)} one`],
  [
    'wide.mht',
    iconv.encode('MIME-Version: 1.0\nContent-Type: text/html\n\n<p>one', 'utf16le', {
      addBOM: true,
    }),
    'one',
  ],
  ['table.xls', '<style>td{}</style><table><td>one<td>two</table>', 'one two'],
  ['page.doc', 'MIME-Version: 1.0\nContent-Type: text/html\n\n<p class="x">one', 'one'],
  [
    'word.xml',
    '<?xml version="1.0"?><w:wordDocument xmlns:w="w"><w:p><w:r><w:t>o</w:t></w:r><w:r><w:t>ne</w:t></w:r></w:p></w:wordDocument>',
    'one',
  ],
  [
    'wide.xml',
    iconv.encode('<w:wordDocument a=""><w:t>o</w:t><w:t>ne</w:t></w:wordDocument>', 'utf16le', {
      addBOM: true,
    }),
    'one',
  ],
  ['b.md', '---\n\nA rule: this\n\n---\n', 'A rule: this'],
  [
    'a.mht',
    'From: <Saved>\nMIME-Version: 1.0\nContent-Type: multipart/related; boundary=b\n\n--b\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n<p class=3D"x">o=\nne\n--b\nContent-Type: text/css\n\np{}\n--b--\n',
    'one',
  ],
])('the text of %s has no markup', async (name, content, words) => {
  expect(await extract(name, content)).toMatchObject({ words, problems: [] });
});
