// Draws a landscape as SVG. The same seed gives the same picture.
const [WIDTH, HEIGHT] = [1500, 1000];

/** The sky from top to horizon, the sun, and the land far away and close by. */
const LIGHTS = {
  dawn: { sky: ['#5b6fb5', '#f2a9a0', '#ffe3b3'], sun: '#fff6dc', land: ['#b493b8', '#2d2a55'] },
  noon: { sky: ['#2f8fd8', '#8fcdf0', '#eaf7fb'], sun: '#ffffff', land: ['#8fb8d0', '#17493f'] },
  spring: { sky: ['#58b4dd', '#bfe6ea', '#fbf6d5'], sun: '#fffbe6', land: ['#a9d08a', '#2c6b35'] },
  gold: { sky: ['#e9884d', '#f8c471', '#fff0c2'], sun: '#fffdf0', land: ['#e9a465', '#7a3418'] },
  sand: { sky: ['#2a7fb8', '#86c5dc', '#fbe9c9'], sun: '#fffdf0', land: ['#f3c98b', '#b4551f'] },
  dusk: { sky: ['#34225f', '#c2477a', '#ffb05c'], sun: '#ffe9a8', land: ['#9a4a7d', '#1c1235'] },
  mist: { sky: ['#8fb3b8', '#cfe0dc', '#f4f3e7'], sun: '#ffffff', land: ['#b2cbc6', '#16383b'] },
  night: { sky: ['#060d2b', '#14356b', '#3f8fa3'], sun: '#f2f5ff', land: ['#2b5b85', '#050b1e'] },
};

function blend(from, to, share) {
  const part = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => Math.round(part(from, at) * (1 - share) + part(to, at) * share))})`;
}

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

/** Heights from left to right. Each round halves the steps, and shakes them by less. */
function peaks(random, base, height) {
  let line = times(5, () => base - random() * height);
  for (let shake = height * 0.55; line.length < 129; shake *= 0.5) {
    const between = (y, next) => (y + next) / 2 + (random() - 0.5) * shake;
    line = line.flatMap((y, at, all) => (at + 1 < all.length ? [y, between(y, all[at + 1])] : y));
  }
  return line;
}

function hills(random, base, height) {
  const [phase, length] = [random() * 7, 14 + random() * 14];
  const wave = (at) => Math.sin(at / length + phase) + Math.sin(at / 9 + phase * 3) / 5;
  return times(129, (at) => base - (height * (1 + wave(at))) / 4);
}

const xOf = (at) => (at * WIDTH) / 128;
const ridge = (line, fill) =>
  `<path fill="${fill}" d="M0 ${HEIGHT}${line.map((y, at) => `L${xOf(at)} ${y}`).join('')}V${HEIGHT}z"/>`;

function fir(x, y, size, fill) {
  const tier = (at) =>
    `M${x} ${y - size * (1 - at * 0.22)}l${size * (0.13 + at * 0.04)} ${size * 0.42}h${-size * (0.26 + at * 0.08)}z`;
  return `<path fill="${fill}" d="${times(4, tier).join('')}"/>`;
}

function water(random, { sky, sun, land }, sunX, top) {
  const glint = (at) => {
    const width = 30 + random() * (90 + at * 9);
    return `<rect x="${sunX - width / 2 + (random() - 0.5) * 70}" y="${top + 10 + at * 15}" width="${width}" height="5" rx="3" fill="${sun}" opacity="${0.75 - at / 30}"/>`;
  };
  const [x, y] = [sunX > WIDTH / 2 ? sunX - 380 : sunX + 380, top + 110 + random() * 80];
  return `<linearGradient id="water" x2="0" y2="1"><stop stop-color="${sky[1]}"/><stop offset="1" stop-color="${sky[0]}"/></linearGradient>
    <rect y="${top}" width="${WIDTH}" height="${HEIGHT}" fill="url(#water)"/>${times(20, glint).join('')}
    <path fill="${land[1]}" d="M${x - 70} ${y}h140l-24 24h-96z"/><path fill="${sun}" d="M${x} ${y - 8}v-170l68 170zM${x - 8} ${y - 8}v-130l-52 130z"/>`;
}

/** `scene` is mountains, forest, hills or coast. */
export function landscape(scene, lightName, seed) {
  let state = seed * 7919 + 17;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const light = LIGHTS[lightName];
  const [sunX, sunY] = [300 + random() * 900, 230 + random() * 200];
  const stars = times(
    lightName === 'night' ? 160 : 0,
    () =>
      `<circle cx="${random() * WIDTH}" cy="${random() * 600}" r="${1 + random() * 3}" fill="#fff"/>`,
  );
  const clouds = times(
    lightName === 'night' ? 0 : 5,
    () =>
      `<rect x="${random() * WIDTH - 150}" y="${70 + random() * 300}" width="${200 + random() * 260}" height="34" rx="17" fill="#fff" opacity=".22"/>`,
  );
  const layers = times(scene === 'coast' ? 2 : 5, (depth) => {
    const fill = blend(...light.land, depth / 4);
    const isSteep = scene === 'mountains' || (scene !== 'hills' && depth < 2);
    const line = (isSteep ? peaks : hills)(
      random,
      620 + depth * 90,
      (scene === 'coast' ? 230 : 340) - depth * 35,
    );
    const firs = times(scene === 'forest' && depth > 1 ? 70 - depth * 14 : 0, () => {
      const at = Math.floor(random() * 129);
      return fir(xOf(at), line[at] + 6, (depth - 1) * (55 + random() * 45), fill);
    });
    return ridge(line, fill) + firs.join('');
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">
    <linearGradient id="sky" x2="0" y2="1">${light.sky.map((colour, at) => `<stop offset="${at * 0.31}" stop-color="${colour}"/>`).join('')}</linearGradient>
    <radialGradient id="glow"><stop stop-color="${light.sun}" stop-opacity=".6"/><stop offset="1" stop-color="${light.sun}" stop-opacity="0"/></radialGradient>
    <rect width="${WIDTH}" height="${HEIGHT}" fill="url(#sky)"/>${stars.join('')}
    <circle cx="${sunX}" cy="${sunY}" r="300" fill="url(#glow)"/><circle cx="${sunX}" cy="${sunY}" r="${50 + random() * 35}" fill="${light.sun}"/>
    ${clouds.join('')}${layers.join('')}${scene === 'coast' ? water(random, light, sunX, 670) : ''}</svg>`;
}
