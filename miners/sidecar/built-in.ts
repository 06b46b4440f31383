import type { BuiltInMiner } from '../../src/model/built-in.js';

export default {
  order: 20,
  reads: '`.meta`, `.xmp`, `.ext`, Google Takeout, Calibre, Kodi and yt-dlp files beside the file',
  options: (z) => ({
    suffix: z
      .string()
      .regex(/^\.?[^./\0][^/\0]*$/, 'must be the end of a file name, such as meta')
      .optional(),
    hidden: z.boolean().optional(),
  }),
  scribes: [
    { name: 'embedded', variant: 'raw', order: 10 },
    { name: 'sidecar', order: 30 },
    {
      name: 'xmp',
      variant: 'xmp',
      order: 35,
      options: (z) => ({ naming: z.enum(['name', 'stem'], 'must be name or stem').optional() }),
    },
  ],
  // What stands in for `embedded` on a raw photo is reported as the sidecar that it is.
  writesReportedAs: 'sidecar',
} satisfies BuiltInMiner;
