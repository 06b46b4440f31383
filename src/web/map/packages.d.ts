declare module 'topojson-client' {
  import type { FeatureCollection, MultiPolygon, Polygon } from 'geojson';

  export function feature(
    topology: object,
    collection: object,
  ): FeatureCollection<Polygon | MultiPolygon, { name: string }>;
}

/** The bundler copies the file, and gives its URL from the importing chunk. */
declare module 'world-atlas/*' {
  const url: string;
  export default url;
}
