// The columns of the sky and of the globe.
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, it } from 'vitest';
import { createEngine } from '../../src/engine/engine.ts';
import { readField } from '../../src/index.ts';
import { hasShared, sharedPath } from '../shared.ts';
import { gridOf, outputsNamed, readerOf, tiled } from '../tiles/helpers.ts';
import { objectsOf } from './helpers.ts';

const engine = createEngine({ threads: 1 });
afterAll(() => engine.close());

const WHOLE = { keep: 1, regions: 'islands' };
const expectNear = (found, wanted, share, what?) => expect(Math.abs(found / wanted - 1), what).toBeLessThan(share);

const CARDS = {
  ...{ CTYPE1: 'RA---TAN', CRVAL1: 0, CRPIX1: 21, CDELT1: -0.001 },
  ...{ CTYPE2: 'DEC--TAN', CRVAL2: 60, CRPIX2: 21, CDELT2: 0.001 },
  ...{ CTYPE3: 'VRAD', CRVAL3: 0, CRPIX3: 1, CDELT3: -400 },
  ...{ BMAJ: 0.004, BMIN: 0.002, RESTFRQ: 1e11 },
};

/** A Gaussian with sigmas of 3 and 1.5 pixels, the longer 30° from y towards -x, and of 2 channels. */
function cloud(cards, channels = 25) {
  const [cosine, sine] = [Math.sqrt(3) / 2, 0.5];
  const grid = gridOf([41, 41, channels], 'float64', (x, y, z) => {
    const [long, short] = [(y - 20) * cosine - (x - 20) * sine, (x - 20) * cosine + (y - 20) * sine];
    return Math.exp(-((long / 3) ** 2 + (short / 1.5) ** 2 + ((z - (channels - 1) / 2) / 2) ** 2) / 2);
  });
  const axes = [{ axis: 0 }, { axis: 1 }, channels > 1 ? { axis: 2 } : { index: 0 }];
  return { ...grid, header: { format: 'fits', cards: { ...CARDS, ...cards }, axes } };
}

it.each([
  [{}, 30],
  [{ CDELT1: 0.001 }, 150],
  [{ CROTA2: 20 }, 10],
])("gives a cloud's size, angle and line width across longitude 0, with %j", async (cards, angle) => {
  const [row] = (await objectsOf(engine, cloud(cards), WHOLE)).features;
  const wanted = { majorSigma: 0.003, minorSigma: 0.0015, positionAngle: angle, spectralSigma: 800 };
  expect(Object.keys(row).slice(-4)).toEqual(Object.keys(wanted));
  for (const [name, value] of Object.entries(wanted)) expectNear(row[name], value, 1e-6, name);
});

const STERADIANS = (0.001 * (Math.PI / 180)) ** 2;

it.each([
  ['Jy/pixel', 1],
  ['mJy/beam', 1e-3 / (1.13309 * 8)],
  ['JY BEAM-1', 1 / (1.13309 * 8)],
  ['MJy/sr', 1e6 * STERADIANS],
  ['Jy arcsec**-2', 3.6 ** 2],
  ['K (Tmb)', 3.072358e8 * STERADIANS],
  ['K km/s', undefined],
  ['mag', undefined],
])('turns %s into Jy, also where the tree is of distances', async (BUNIT, janskys) => {
  const [row] = (await objectsOf(engine, cloud({ BUNIT }, 1), { ...WHOLE, floor: 0.1, distance: true })).features;
  expect(row).not.toHaveProperty('spectralSigma');
  if (janskys) expectNear(row.flux, row.sum * janskys, 1e-5);
  else expect(row).not.toHaveProperty('flux');
});

it('gives true areas on longitude and latitude, whole and in tiles', async () => {
  const globe = {
    ...gridOf([36, 18, 1], 'uint8', () => 3),
    ...{ origin: [5, -85, 0], spacing: [10, 10, 1], header: { format: 'cf', isGeographic: true } },
  };
  const settings = { kind: 'split', ...WHOLE };
  const files = await tiled(engine, readerOf(globe), settings, outputsNamed('features.json'), { sides: [20, 5, 1] });
  for (const [row] of [(await objectsOf(engine, globe, settings)).features, JSON.parse(files['features.json'])]) {
    expectNear(row.areaKm2, 4 * Math.PI * 6371 ** 2, 1e-12);
    expectNear(row.integralKm2, 3 * row.areaKm2, 1e-12);
    expect([row.longitude, row.latitude]).toEqual([180, 0]);
  }
});

describe.runIf(hasShared)('on real files', () => {
  const featuresOf = async (name, settings) => {
    const { field } = await readField({ name, data: readFileSync(sharedPath(name)) });
    return (await objectsOf(engine, field, settings)).features;
  };

  it.each([
    ['bolocam', { floor: 0.4, persistence: 0.1, minSize: 50 }],
    ['n2h', { floor: 0.18, persistence: 0.12, minSize: 10 }],
  ])("gives astrodendro's catalogue of %s", async (name, settings) => {
    const rows = await featuresOf(`objects/${name}.fits`, {
      ...settings,
      connectivity: 'faces',
      islandsFrom: 'lowest',
    });
    const [keys, ...lines] = readFileSync(sharedPath(`objects/${name}-astrodendro.csv`), 'utf8')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    const catalogue = lines.map((line) => Object.fromEntries(keys.map((key, i) => [key, Number(line[i])])));
    expect(rows.length).toBeGreaterThan(10);
    for (const row of rows) {
      const theirs = catalogue.find(
        ({ x_cen, y_cen, v_cen = 0 }) =>
          Math.hypot(x_cen - row.weightedX, y_cen - row.weightedY, v_cen - row.weightedZ) < 1e-3,
      );
      // It takes one scale for every pixel, and counts its angle from the x axis, which points west.
      expectNear(row.flux, theirs.flux, 5e-4);
      expect(Math.abs(row.majorSigma - theirs.major_sigma)).toBeLessThan(2e-4 * theirs.major_sigma + 1e-9);
      expect(Math.abs(row.minorSigma - theirs.minor_sigma)).toBeLessThan(2e-4 * theirs.major_sigma + 1e-9);
      if (theirs.v_rms !== undefined) expect(row.spectralSigma).toBeCloseTo(theirs.v_rms, 2);
      if (theirs.major_sigma > 1.05 * theirs.minor_sigma)
        expect(Math.cos(((row.positionAngle - theirs.position_angle) * Math.PI) / 180)).toBeCloseTo(0, 2);
    }
  });

  it("gives a line's width apart from its size on the sky", async () => {
    const [row] = await featuresOf('faults/more/cube-line-width/cube.fits', { floor: 0.5, keep: 1 });
    expect(row.spectralSigma).toBeCloseTo(1423.6635, 3);
  });

  it('gives a patch at 75° its share of the area of one at the equator', async () => {
    const areas = (await featuresOf('faults/more/cf/area.nc', { floor: 0.5 })).map(({ areaKm2 }) => areaKm2);
    expect(Math.min(...areas) / Math.max(...areas)).toBeCloseTo(0.259, 3);
  });
});
