import { expect, test } from 'vitest';
import { dateInName } from '../../miners/filename/dates.js';

test.each([
  ['IMG-20210615-WA0003.jpg', '2021-06-15'],
  ['IMG_20210615_101112.jpg', '2021-06-15T10:11:12'],
  ['VID20210615101112.mp4', '2021-06-15T10:11:12'],
  ['Screenshot_20210615-101112_Maps.jpg', '2021-06-15T10:11:12'],
  ['Screenshot_2021-06-15-10-11-12-345_com.app.jpg', '2021-06-15T10:11:12'],
  ['Screenshot 2021-06-15 101112.png', '2021-06-15T10:11:12'],
  ['Screenshot 2021-06-15 at 9.11.12\u202fPM.png', '2021-06-15T21:11:12'],
  ['Capture d’écran 2021-06-15 à 10.11.12.png', '2021-06-15T10:11:12'],
  ['WhatsApp Image 2021-06-15 at 10.11.12 (2).jpeg', '2021-06-15T10:11:12'],
  ['signal-2021-06-15-101112.jpg', '2021-06-15T10:11:12'],
  ['PXL_20210615_101112345.MP.jpg', '2021-06-15T10:11:12Z'],
  ['FB_IMG_1623751872000.jpg', '2021-06-15T10:11:12Z'],
  ['1952-03-14 wedding.tif', '1952-03-14'],
  ['2021-06-15_0042.jpg', '2021-06-15'],
  ['IMG_2021.jpg', undefined],
  ['IMG_20210231.jpg', undefined],
  ['scan 19120615.jpg', undefined],
  ['120210615.jpg', undefined],
  ['20210615-1a2b-4c3d-8e4f-0123456789ab.jpg', undefined],
  ['ab20210615cdef0123456789abcdef01.jpg', undefined],
])('%s gives %s', (name, date) => expect(dateInName(name)).toBe(date));
