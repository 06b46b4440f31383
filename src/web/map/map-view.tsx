import * as L from 'leaflet';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Box, Cluster, MapAnswer } from '../../browse/answers.js';
import { status } from '../api/connection.js';
import { route } from '../api/request.js';
import { useAnswer } from '../api/use-answer.js';
import { counted } from '../format/values.js';
import type { MapPosition } from '../state/address.js';
import { address, adjust, openFile } from '../state/navigation.js';
import { notice } from '../state/notice.js';
import { useStore } from '../state/store.js';
import { addBaseLayer } from './base-layer.js';
import { ClusterFiles } from './cluster-files.js';
import { clusterLayer } from './markers.js';

const WORLD: MapPosition = [25, 0, 2];
/** Closer in, the outlines alone show nothing to find one's way by. */
const CLOSEST_FIT = { outline: 7, tiles: 15 };

const rounded = (degrees: number): number => Number(degrees.toFixed(5));

const positionOf = (map: L.Map): MapPosition => [
  rounded(map.getCenter().lat),
  rounded(map.getCenter().lng),
  map.getZoom(),
];

function areaOf(map: L.Map): { box: Box; zoom: number } {
  const bounds = map.getBounds().pad(0.1);
  const within = (limit: number, degrees: number): number =>
    rounded(Math.max(-limit, Math.min(degrees, limit)));
  const [west, east] = [within(180, bounds.getWest()), within(180, bounds.getEast())];
  const [south, north] = [within(90, bounds.getSouth()), within(90, bounds.getNorth())];
  return { box: [west, south, east, north], zoom: Math.round(map.getZoom()) };
}

function createMap(element: HTMLElement): L.Map {
  const isAnimated = !matchMedia('(prefers-reduced-motion: reduce)').matches;
  const [latitude, longitude, zoom] = address.value.at ?? WORLD;
  return L.map(element, {
    center: [latitude, longitude],
    zoom,
    minZoom: 0,
    maxZoom: 19,
    maxBounds: L.latLngBounds([-89, -220], [89, 220]),
    // It would read the config's attribution as HTML.
    attributionControl: false,
    zoomAnimation: isAnimated,
    fadeAnimation: isAnimated,
    inertia: isAnimated,
  });
}

export function MapView(): VNode {
  const { q, at } = useStore(address);
  const tiles = status.value?.tiles;
  const element = useRef<HTMLDivElement>(null);
  const [shown, setShown] = useState<{ map: L.Map; show: (clusters: Cluster[]) => void }>();
  const [area, setArea] = useState<ReturnType<typeof areaOf>>();
  const [picked, setPicked] = useState<Cluster>();
  const { answer, fault, isLoading } = useAnswer<MapAnswer>(area && route('map', { q, ...area }));

  useLayoutEffect(() => {
    if (!element.current) return undefined;
    const map = createMap(element.current);
    const closing = new AbortController();
    const pick = (one: Cluster): void => (one.count === 1 ? openFile(one.id) : setPicked(one));
    setShown({ map, show: clusterLayer(map, pick) });
    setArea(areaOf(map));
    map.on('click', () => setPicked(undefined));
    map.on('moveend', () => {
      setArea(areaOf(map));
      if (address.value.at) adjust({ at: positionOf(map) });
    });
    const observer = new ResizeObserver(() => map.invalidateSize());
    observer.observe(element.current);
    addBaseLayer(map, tiles, closing.signal).catch(() =>
      notice.set({ text: 'The outline of the map could not be loaded.', isFault: true }),
    );
    return () => {
      closing.abort();
      observer.disconnect();
      map.off('moveend').stop();
      // Leaflet ends a zoom with a timer, which fails on a map that was removed meanwhile.
      setTimeout(() => map.remove(), 500);
    };
  }, []);

  function fit([west, south, east, north]: Box, maxZoom: number, animate?: false): void {
    const bounds = L.latLngBounds([south, west], [north, east]);
    shown?.map.fitBounds(bounds, { padding: [48, 48], maxZoom, animate });
  }

  useEffect(() => shown?.show(answer?.clusters ?? []), [shown, answer]);
  useEffect(() => setPicked(undefined), [q]);
  // An address without a position shows all matches.
  useEffect(() => {
    if (!shown) return;
    if (!at && answer?.box && !isLoading) {
      fit(answer.box, CLOSEST_FIT[tiles ? 'tiles' : 'outline'], false);
      adjust({ at: positionOf(shown.map) });
    } else if (at && String(at) !== String(positionOf(shown.map))) {
      shown.map.setView([at[0], at[1]], at[2], { animate: false });
    }
  }, [shown, String(at), !at && !isLoading && answer]);

  const summary = answer?.total
    ? `${counted(answer.total, 'file')} with a position`
    : 'None of these files has a position';
  return (
    <div class="map">
      <div ref={element} class="map-canvas" role="application" aria-label="Map" />
      <p class="map-summary" role="status">
        {fault?.message ?? (answer ? summary : 'Loading…')}
      </p>
      <p class="map-credit">{tiles?.attribution ?? 'Outlines: Natural Earth'}</p>
      {picked && (
        <ClusterFiles
          key={picked.condition}
          q={q}
          cluster={picked}
          onClose={() => setPicked(undefined)}
          onZoom={() => fit(picked.box, shown ? shown.map.getZoom() + 5 : 0)}
        />
      )}
    </div>
  );
}
