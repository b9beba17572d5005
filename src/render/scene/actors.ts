/** The parts of the scene that vtk.js draws as they are: the field's box and single contours. */
import '@kitware/vtk.js/Rendering/OpenGL/Actor';
import '@kitware/vtk.js/Rendering/OpenGL/Camera';
import '@kitware/vtk.js/Rendering/OpenGL/PolyDataMapper';
import '@kitware/vtk.js/Rendering/OpenGL/Renderer';
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray';
import vtkPlane from '@kitware/vtk.js/Common/DataModel/Plane';
import vtkPolyData from '@kitware/vtk.js/Common/DataModel/PolyData';
import vtkActor from '@kitware/vtk.js/Rendering/Core/Actor';
import vtkLight from '@kitware/vtk.js/Rendering/Core/Light';
import vtkMapper from '@kitware/vtk.js/Rendering/Core/Mapper';
import type vtkRenderer from '@kitware/vtk.js/Rendering/Core/Renderer';
import type { Vec3 } from '../../field/field.ts';
import { dot, minus, times, triple } from '../../field/vectors.ts';
import type { Contour } from '../../tree/types.ts';
import type { Appearance } from '../appearance.ts';
import { channels } from '../colours.ts';
import { MOST_VERTICES } from '../gl/program.ts';
import type { Display } from '../prepare/display.ts';
import { cornersOf, type WorldBox } from '../prepare/placement.ts';
import { intensityOf } from '../prepare/value-scale.ts';
import { LIGHTS } from './camera.ts';

const CONTOUR_LINE_PIXELS = 3;

export class Actors {
  private readonly contours = new Map<Contour, vtkActor[]>();
  private readonly box = vtkPolyData.newInstance();
  private readonly outline: vtkActor;
  private domain?: vtkActor;

  constructor(
    private readonly renderer: vtkRenderer,
    private readonly display: Display,
  ) {
    this.outline = this.add(this.box, false);
    for (const [direction, intensity] of [
      [LIGHTS.key, 0.75],
      [LIGHTS.fill, 0.3],
    ] as const) {
      const light = vtkLight.newInstance({ position: [...direction], intensity });
      light.setLightTypeToCameraLight();
      renderer.addLight(light);
    }
  }

  /** `density` is the picture's pixels to a CSS pixel. The `domain` is drawn last, as it may be seen through. */
  update(appearance: Appearance, eye: Vec3, density: number, domain?: vtkActor): void {
    const [paper, ink] = [channels(appearance.theme.paper), channels(appearance.theme.ink)];
    this.renderer.setBackground(...paper, 1);
    const strength = 0.2 * Math.min(1, density);
    this.outlineBehind(appearance.box, eye);
    const outline = this.outline.getProperty();
    outline.setColor(triple((c) => paper[c] + strength * (ink[c] - paper[c])));
    outline.setLineWidth(Math.max(1, density));

    for (const [contour, actors] of this.contours) {
      if (appearance.contours.some((shown) => shown.contour === contour)) continue;
      for (const actor of actors) this.renderer.removeActor(actor);
      this.contours.delete(contour);
    }
    const { normal, offset } = appearance.plane ?? { normal: [0, 0, 1], offset: 10 };
    for (const { contour, value, colour } of appearance.contours)
      for (const actor of this.contours.get(contour) ?? this.addContour(contour)) {
        actor.setPosition(...times(appearance.lift, intensityOf(this.display.scale, value)));
        actor.getProperty().setColor(contour.triangles.length ? channels(colour) : ink);
        actor.getProperty().setLineWidth(Math.max(1, CONTOUR_LINE_PIXELS * density));
        const [plane] = (actor.getMapper() as vtkMapper).getClippingPlanes();
        plane.setNormal(...times(normal, -1));
        plane.setOrigin(...times(normal, offset));
      }

    if (this.domain) this.renderer.removeActor(this.domain);
    if (domain) this.renderer.addActor(domain);
    this.domain = domain;
  }

  /** Outlines the box's far faces, so that no line crosses in front of a feature. */
  private outlineBehind(box: WorldBox, eye: Vec3): void {
    const corners = cornersOf(box);
    const isFar = (axis: number, corner: number): boolean =>
      dot(box.edges[axis], minus(eye, corners[corner])) * (corner & (1 << axis) ? 1 : -1) <= 0;
    const edges = [0, 1, 2].flatMap((axis) =>
      [...corners.keys()]
        .filter((corner) => !(corner & (1 << axis)) && [1, 2].some((next) => isFar((axis + next) % 3, corner)))
        .flatMap((corner) => [corner, corner | (1 << axis)]),
    );
    this.box.getPoints().setData(new Float32Array(corners.flat()), 3);
    this.box.getLines().setData(withSizes(new Uint32Array(edges), 2));
    this.box.modified();
  }

  /** A contour with too many triangles for one draw is several actors. */
  private addContour(contour: Contour): vtkActor[] {
    const { centre, radius } = this.display.placement;
    const points = new Float32Array(contour.points.length);
    for (let i = 0; i < points.length; i++) points[i] = (contour.points[i] - centre[i % 3]) / radius;
    const isSurface = contour.triangles.length > 0;
    const actors = Array.from({ length: Math.ceil(contour.triangles.length / MOST_VERTICES) || 1 }, (_, part) => {
      const data = vtkPolyData.newInstance();
      data.getPoints().setData(points, 3);
      data
        .getPolys()
        .setData(withSizes(contour.triangles.subarray(part * MOST_VERTICES, (part + 1) * MOST_VERTICES), 3));
      if (part === 0) data.getLines().setData(withSizes(contour.lines, 2));
      if (isSurface)
        data.getPointData().setNormals(vtkDataArray.newInstance({ values: contour.normals, numberOfComponents: 3 }));
      const actor = this.add(data, isSurface);
      actor.getProperty().set({ ambient: isSurface ? 0.22 : 0, specular: isSurface ? 0.3 : 0, specularPower: 40 });
      actor.getMapper()?.addClippingPlane(vtkPlane.newInstance());
      return actor;
    });
    this.contours.set(contour, actors);
    return actors;
  }

  private add(data: vtkPolyData, lighting: boolean): vtkActor {
    const mapper = vtkMapper.newInstance();
    mapper.setInputData(data);
    const actor = vtkActor.newInstance();
    actor.setMapper(mapper);
    actor.getProperty().setLighting(lighting);
    this.renderer.addActor(actor);
    return actor;
  }
}

/** vtk.js's layout of cells, in which each begins with its size. */
function withSizes(cells: Uint32Array, size: number): Uint32Array {
  const sized = new Uint32Array((cells.length / size) * (size + 1)).fill(size);
  for (let i = 0; i < cells.length; i++) sized[i + Math.floor(i / size) + 1] = cells[i];
  return sized;
}
