/** The cache of pictures, in the index folder. */
export const PREVIEWS_NAME = 'thumbnails';
