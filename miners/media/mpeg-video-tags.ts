import type { FieldMap } from '../../src/model/values.js';

/** Program and transport streams, which MediaInfo reads. */
export const MPEG_VIDEO_TYPES = new Set(['video/mpeg', 'video/mp2t']);

/** The keys are MediaInfo's, or else EXIF's. AVCHD cameras store them in the H.264 stream. */
export const MPEG_VIDEO_FIELDS: FieldMap = {
  title: ['Title'],
  date: ['Recorded_Date'],
  make: ['Encoded_Hardware_CompanyName', 'Encoded_Application_CompanyName'],
  model: ['Encoded_Hardware_Name', 'Encoded_Application_Name'],
  aperture: ['IrisFNumber'],
  exposure: ['ExposureTime'],
};
