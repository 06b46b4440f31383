/** What the markers lie on: the outlines of the countries, and street tiles if the config names them. */
import * as L from 'leaflet';
import { feature } from 'topojson-client';
import outlineUrl from 'world-atlas/countries-50m.json';
import type { ServerStatus } from '../../http/messages.js';
import { cutAtAntimeridian } from './antimeridian.js';

/** A country is named once its largest part is this many pixels wide for each letter. */
const PIXELS_PER_LETTER = 11;

interface Country {
  name: string;
  rings: L.LatLng[][];
}

let countries: Country[] | undefined;

async function loadCountries(): Promise<Country[]> {
  const response = await fetch(new URL(outlineUrl, import.meta.url));
  const topology = (await response.json()) as { objects: { countries: object } };
  return feature(topology, topology.objects.countries).features.map(({ geometry, properties }) => ({
    name: properties.name,
    rings: (geometry.type === 'Polygon' ? geometry.coordinates : geometry.coordinates.flat())
      .flatMap(cutAtAntimeridian)
      .map((ring) => ring.map(([longitude = 0, latitude = 0]) => L.latLng(latitude, longitude))),
  }));
}

function addName(map: L.Map, { name, rings }: Country): void {
  const area = (box: L.LatLngBounds): number =>
    (box.getEast() - box.getWest()) * (box.getNorth() - box.getSouth());
  const [largest] = rings
    .map((ring) => ({ ring, box: L.latLngBounds(ring) }))
    .sort((a, b) => area(b.box) - area(a.box));
  if (!largest) return;
  const widthAtZoom0 = ((largest.box.getEast() - largest.box.getWest()) * 256) / 360;
  const html = Object.assign(document.createElement('span'), { textContent: name });
  html.setAttribute('aria-hidden', 'true');
  const label = L.marker(L.PolyUtil.polygonCenter(largest.ring, L.CRS.EPSG3857), {
    icon: L.divIcon({ html, className: 'country-name', iconSize: [0, 0] }),
    interactive: false,
    keyboard: false,
    pane: 'shadowPane',
  });
  const update = (): void => {
    const hasRoom =
      widthAtZoom0 * 2 ** map.getZoom() > Math.max(6, name.length) * PIXELS_PER_LETTER;
    if (hasRoom && map.getBounds().pad(0.5).contains(label.getLatLng())) label.addTo(map);
    else label.remove();
  };
  map.on('moveend', update);
  update();
}

export async function addBaseLayer(
  map: L.Map,
  tiles: ServerStatus['tiles'],
  signal: AbortSignal,
): Promise<void> {
  // Tile servers ask who uses them. The origin tells that, and neither the query nor a token.
  if (tiles)
    L.tileLayer(tiles.url, { noWrap: true, maxZoom: 19, referrerPolicy: 'origin' }).addTo(map);
  countries ??= await loadCountries();
  if (signal.aborted) return;
  // Below the tiles, so that it shows wherever they fail to load.
  map.createPane('outline');
  const renderer = L.svg({ pane: 'outline', padding: 0.5 });
  for (const country of countries) {
    L.polygon(country.rings, { renderer, className: 'country', interactive: false }).addTo(map);
    if (!tiles) addName(map, country);
  }
}
