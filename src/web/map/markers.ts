import * as L from 'leaflet';
import type { Cluster } from '../../browse/answers.js';
import { thumbnailUrl } from '../api/request.js';
import { counted, shortCount } from '../format/values.js';
import { loadInTurn } from '../widgets/picture-queue.js';

const MARKER_PIXELS = 46;

function markerFor(cluster: Cluster, onPick: (cluster: Cluster) => void): L.Marker {
  const html = document.createElement('button');
  const image = Object.assign(document.createElement('img'), { alt: '', hidden: true });
  const count = Object.assign(document.createElement('span'), {
    textContent: shortCount(cluster.count),
    hidden: cluster.count === 1,
  });
  html.append(image, count);
  html.setAttribute('aria-label', counted(cluster.count, 'file'));
  const icon = L.divIcon({ html, className: 'cluster', iconSize: [MARKER_PIXELS, MARKER_PIXELS] });
  const url = thumbnailUrl({ id: cluster.id }, 320);
  const cancel = loadInTurn(image, url, (isLoaded) => (image.hidden = !isLoaded));
  return L.marker([cluster.latitude, cluster.longitude], { icon, keyboard: false })
    .on('click', () => onPick(cluster))
    .on('remove', cancel);
}

/** Gives the function that shows clusters. A marker that is the same as before stays untouched. */
export function clusterLayer(
  map: L.Map,
  onPick: (cluster: Cluster) => void,
): (clusters: Cluster[]) => void {
  let markers = new Map<string, L.Marker>();
  return (clusters) => {
    const before = markers;
    markers = new Map(
      clusters.map((cluster) => {
        const key = `${cluster.id} ${cluster.count} ${cluster.condition}`;
        return [key, before.get(key) ?? markerFor(cluster, onPick).addTo(map)];
      }),
    );
    for (const [key, marker] of before) if (!markers.has(key)) marker.remove();
  };
}
