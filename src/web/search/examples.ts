export const EXAMPLES: Record<string, [query: string, meaning: string][]> = {
  Words: [
    ['red fox', 'Both words, in the name, a field or the text'],
    ['"red fox"', 'The words in a row'],
    ['sun*', 'The start of a word'],
    ['content:invoice', 'Only in the text'],
  ],
  Fields: [
    ['title:fox', 'A word of a field'],
    ['tags="new york"', 'A whole value'],
    ['has:people', 'The field is present'],
    ['exif::ISO>=800', 'A raw key'],
  ],
  'Numbers and dates': [
    ['rating>=4', 'Also <, <=, > and ='],
    ['date:2019..2021', 'Years, months or days'],
    ['size>10MB', 'Also KB, GB and TB'],
    ['mtime>-7d', 'Changed in the last seven days'],
  ],
  Files: [
    ['type:photo', 'Also video, music, document, mail and more'],
    ['ext:jpg,png', 'Any of these extensions'],
    ['in:~/Pictures', 'At or below a folder'],
    ['near:48.85,2.35,5km', 'Around a position'],
  ],
  Logic: [
    ['fox -tags:zoo', 'Leaves some out'],
    ['fox (rating:4 OR rating:5)', 'Either, with brackets to group'],
  ],
};
