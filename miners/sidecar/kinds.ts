/** Which files the sidecars of other programs describe. A listing has only their names to go by. */
import { extensionOf } from '../../src/fs/paths.js';

const kindOf = (extensions: string): ((name: string) => boolean) => {
  const known = new Set(extensions.split(' '));
  return (name) => known.has(extensionOf(name));
};

export const isPicture = kindOf(
  'jpg jpeg jpe jfif png gif webp heic heif avif jxl bmp tif tiff ico psd ' +
    'dng cr2 cr3 crw nef nrw arw sr2 orf rw2 raf pef srw',
);

/** `mp` and `mv` are the moving halves of Android's motion photos. */
export const isVideo = kindOf(
  'mp4 m4v mov mkv webm avi divx wmv asf flv mpg mpeg mod tod ts m2t mts m2ts vob ogv 3gp 3g2 ' +
    'mp mv rmvb iso strm',
);

export const isSound = kindOf('mp3 flac m4a aac ogg oga opus wav aif aiff wma ape wv mpc dsf mka');

export const isBook = kindOf(
  'epub kepub mobi azw azw3 azw4 kfx prc pdb lit lrf fb2 pdf djvu chm txt txtz md rtf doc docx odt ' +
    'htmlz zip cbz cbr cb7 m4b',
);

export const isPictureOrVideo = (name: string): boolean => isPicture(name) || isVideo(name);
