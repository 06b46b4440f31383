/** What programs and cameras write where the user wrote nothing. It stays in `raw`, and gives no field. */
import { COMMON_FIELDS } from '../../src/model/fields.js';
import type { Fields, FieldValue } from '../../src/model/fields.js';
import { fittingValue } from '../../src/model/values.js';
import type { FieldMap } from '../../src/model/values.js';

const anyOf = (...patterns: string[]): RegExp =>
  new RegExp(String.raw`^\s*(?:${patterns.join('|')})\s*$`, 'is');

/** Editors copy it into XMP. */
const CAMERA_FILLER = anyOf(
  String.raw`(?:(?:olympus|minolta|sanyo|samsung|kodak|<)\s*)?digital (?:still )?camera\s*>?`,
  String.raw`(?:sony|minolta) dsc|<samsung [^>]*>|<(?:digimax|kenox|vluu) [^>]*>`,
  String.raw`exif[_ ]jpeg(?:[_ ]\w+)?|dcim[\\/]\d{3}\w+(?:[\\/][\w.]*)?|default|user comments?|gcm_tag`,
  String.raw`created with (?:the )?gimp(?: on a mac)?|(?:lead technologies inc|creator: gd-jpeg|applemark|lav[cf]\d).*`,
  String.raw`(?:file written by adobe photoshop|intel\(r\) jpeg library|optimized by jpegmini).*`,
  String.raw`(?:handmade software, inc\.|acd systems digital imaging|processed (?:by ebay|with vsco)|created by accusoft).*`,
  String.raw`[\da-f]{32,128}|charset=\w+|binary comment`,
);
/** Any maker's name, but only in capitals: a user may well write "My digital camera". */
const MAKER_FILLER = /^(?:[A-Z][\w-]* ){1,4}DIGITAL (?:STILL )?CAMERA$/;
/** The number of the frame, or the name that the camera gave the file. */
const FRAME_NUMBER = /^(?:0\d{3,7}|(?:DSC[FN_]?|DCP_?|PICT|IMG_?)\d{4,5}(?:\.JPG)?)$/;

const TEMPLATE_TITLE = anyOf(
  String.raw`(?:microsoft )?powerpoint(?:[ -](?:presentation|pr[aä]e?sentation|presentatie|esitys|bemutató|演示文稿|簡報|プレゼンテーション|프레젠테이션|sunusu))?`,
  String.raw`(?:pr[eé]sentation|presentación de|presentazione (?:standard )?di|apresentação do|prezentacja programu|prezentace aplikace|презентация) powerpoint`,
  String.raw`(?:slide|folie|diapositiv[ae]|diapositivo|dia|slajd|snímek|слайд|幻灯片|投影片|スライド|슬라이드) ?1|no slide title|kein folientitel`,
  String.raw`untitled(?:[ -]?\d+| document| presentation| spreadsheet)?|unbenanntes dokument|document sans (?:titre|nom)|documento sin título|无标题文档|無題ドキュメント`,
  String.raw`(?:microsoft word - )?(?:document|dokument|documento)\d+|insert title here|new page \d+|\(anonymous\)`,
);
const TEMPLATE_AUTHOR = anyOf(
  String.raw`(?:un |ein )?(?:microsoft(?: office)?|ms office|(?:libre|open)?office|windows)[ -](?:user|anwender|benutzer|gebruiker|användare|用户|使用者|ユーザー|사용자)`,
  String.raw`(?:utilisateur|usuario|usuário|utilizador|utente|użytkownik|uživatel|пользователь) (?:(?:d[eio]|pakietu|systemu) )?(?:microsoft office|windows)`,
  String.raw`(?:valued|preferred|authorized|registered|licensed) (?:\w+ ){0,2}(?:customer|user|client)|your user name|microsoft account|微软用户`,
  String.raw`apache poi|openpyxl|python-(?:docx|pptx)|phpword|unknown(?: creator| author)?|\(anonymous\)`,
);
/** What a program prints for a variable that has no value. */
const NO_VALUE = /^(?:undefined\.?|\(?null\)?|\(unspecified\)|\[object Object\]|\{\{[^}]*\}\})$/;
const NO_LENS = /^(?:[-\s]*|n\/a|unknown.*|0(?:\.0)?(?: ?- ?0(?:\.0)?)? ?mm.*|\d+)$/i;

/** Where the clocks of OLE, QuickTime and Unix start. Windows starts in 1601, and calibre writes 0101. */
const EPOCHS = ['1899-12-30', '1904-01-01', '1970-01-01'].map(Date.parse);
const ZERO_DAY = /^(?:0\d{3}-.*T|(?:1601|0101)-01-01|(?:1600|0100)-12-31|0101$)/;

export function isZeroDate(date: string): boolean {
  if (ZERO_DAY.test(date)) return true;
  if (date >= '1971' || !date.includes('T')) return false;
  return [date, `${date.slice(0, 19)}Z`].some((spelling) => EPOCHS.includes(Date.parse(spelling)));
}

const isCameraFiller = (text: string): boolean =>
  CAMERA_FILLER.test(text) || MAKER_FILLER.test(text);

type Tests = Partial<Record<string, (text: string) => boolean>>;

const EVERYWHERE: Tests = {
  date: isZeroDate,
  language: (text) => /^(?:x-(?:unknown|default|none)|und|xxx)$|[=<>{}%$"]/i.test(text),
  lens: (text) => NO_LENS.test(text),
  label: (text) => /^none$/i.test(text),
};

const OUTSIDE_MUSIC: Tests = {
  ...EVERYWHERE,
  title: (text) => isCameraFiller(text) || TEMPLATE_TITLE.test(text),
  description: (text) => isCameraFiller(text) || FRAME_NUMBER.test(text),
  creator: (text) => TEMPLATE_AUTHOR.test(text),
  copyright: isCameraFiller,
  // Without the address of its page, a relative one leads nowhere.
  url: (text) => /^(?:[/.#?]|[^:/.]+(?:\/|$)|[\w-]+\.(?:s?html?|php|aspx?)\b)/.test(text),
};

function withoutJunk(field: string, value: FieldValue, tests: Tests): FieldValue | undefined {
  if (typeof value === 'number') return value;
  const isMeant = (text: string): boolean => !NO_VALUE.test(text) && !tests[field]?.(text);
  if (typeof value === 'string') return isMeant(value) ? value : undefined;
  // `null` and `undefined` are fair keywords.
  const items = field === 'tags' ? value : value.filter(isMeant);
  return items.length > 0 ? items : undefined;
}

type Picker = (raw: Readonly<Record<string, unknown>>, map: FieldMap) => Fields;

const pickerFor =
  (tests: Tests): Picker =>
  (raw, map) => {
    const fields: Fields = {};
    for (const field in map) {
      for (const key of map[field] ?? []) {
        if (raw[key] === undefined) continue;
        const fitting = fittingValue(field, raw[key], COMMON_FIELDS);
        const value = fitting === undefined ? undefined : withoutJunk(field, fitting, tests);
        if (value === undefined) continue;
        fields[field] = value;
        break;
      }
    }
    return fields;
  };

/** Like `pickFields`, but junk gives way to the next key. */
export const pickWithoutJunk = pickerFor(OUTSIDE_MUSIC);

/** The same for audio: a song may well be called "Default" or "Untitled". */
export const pickForMusic = pickerFor(EVERYWHERE);
