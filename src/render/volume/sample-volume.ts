/** The samples themselves, drawn by vtk.js's own volume mapper. This module is loaded when they are first shown. */
import '@kitware/vtk.js/Rendering/OpenGL/VolumeMapper';
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray';
import vtkImageData from '@kitware/vtk.js/Common/DataModel/ImageData';
import vtkPiecewiseFunction from '@kitware/vtk.js/Common/DataModel/PiecewiseFunction';
import vtkPlane from '@kitware/vtk.js/Common/DataModel/Plane';
import vtkColorTransferFunction from '@kitware/vtk.js/Rendering/Core/ColorTransferFunction';
import vtkLight from '@kitware/vtk.js/Rendering/Core/Light';
import type vtkRenderer from '@kitware/vtk.js/Rendering/Core/Renderer';
import vtkRenderWindowInteractor from '@kitware/vtk.js/Rendering/Core/RenderWindowInteractor';
import vtkVolume from '@kitware/vtk.js/Rendering/Core/Volume';
import vtkVolumeMapper from '@kitware/vtk.js/Rendering/Core/VolumeMapper';
import type vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import { length, normalise, times, triple } from '../../field/vectors.ts';
import { nextTurn } from '../../workers/queue.ts';
import type { Appearance } from '../appearance.ts';
import { channels } from '../colours.ts';
import { countOf } from '../prepare/resample.ts';
import { intensityOf } from '../prepare/value-scale.ts';
import { type VoxelPlan, voxelSlabs } from '../prepare/voxels.ts';
import { LIGHTS } from '../scene/camera.ts';
import type { Subject } from '../scene/painter.ts';
import { greysOf, PRESETS } from './presets.ts';

/** In the scene, whose radius is 1: the thickness that a preset's opacities are for, and the bounds of a ray's step. */
const LAYER = 0.01;
const STEP = { least: 0.002, most: 0.012 };
/** Under the regions the samples are this much as opaque, or as bright. */
const UNDER_REGIONS = { ramp: 0.2, brightest: 0.6 };

/** The mapper finds a gradient, from six more samples, before it asks whether there is anything to light. */
const SKIP_CLEAR = {
  shaderType: 'Fragment',
  originalValue: '(vec4 getColorForDependentComponents\\([^)]*\\) \\{)',
  replacementValue: '$1 if (getOpacityFromTexture(tValue.r, 0, 0.5) < EPSILON) return vec4(0.0);',
};

export class SampleVolume {
  readonly volume = vtkVolume.newInstance();
  private readonly mapper = vtkVolumeMapper.newInstance({ maximumSamplesPerRay: 4 / STEP.least });
  private readonly opacities = vtkPiecewiseFunction.newInstance();
  private readonly colours = vtkColorTransferFunction.newInstance();
  private readonly plane = vtkPlane.newInstance();
  private readonly lights = { key: vtkLight.newInstance(), fill: vtkLight.newInstance({ intensity: 0.3 }) };
  private readonly step: number;

  static async load(
    view: vtkOpenGLRenderWindow,
    renderer: vtkRenderer,
    subject: Subject,
    plan: VoxelPlan,
  ): Promise<SampleVolume> {
    const intensities = new Float32Array(countOf(plan.dims));
    let at = 0;
    for (const slab of voxelSlabs(subject.field, subject.display, plan, subject.display)) {
      intensities.set(slab.intensities, at);
      at += slab.intensities.length;
      await nextTurn();
    }
    return new SampleVolume(view, renderer, subject, imageOf(plan, intensities));
  }

  private constructor(
    view: vtkOpenGLRenderWindow,
    renderer: vtkRenderer,
    private readonly subject: Subject,
    image: vtkImageData,
  ) {
    const { mapper, volume } = this;
    // The mapper asks an interactor whether the view is moving. This one gets no events.
    const interactor = vtkRenderWindowInteractor.newInstance();
    interactor.setView(view);
    interactor.enable();
    this.step = Math.min(STEP.most, Math.max(STEP.least, Math.min(...image.getSpacing())));
    mapper.setInputData(image);
    mapper.set({ viewSpecificProperties: { OpenGL: { ShaderReplacements: [SKIP_CLEAR] } } });
    volume.setMapper(mapper);
    const property = volume.getProperty();
    property.setScalarOpacity(0, this.opacities);
    property.setRGBTransferFunction(0, this.colours);
    property.setInterpolationTypeToLinear();
    // This allows half floats only on a card that cannot blend whole ones, where nothing would be drawn without them.
    property.set({ preferSizeOverAccuracy: true });
    property.set({ shade: true, ambient: 0.3, diffuse: 0.7, specular: 0.15, specularPower: 24 });
    renderer.removeAllLights();
    for (const light of Object.values(this.lights)) renderer.addLight(light);
    renderer.addVolume(volume);
  }

  update({ show, preset, greyWindow, opacity, plane, theme }: Appearance, isDraft: boolean): void {
    const { mapper, opacities, colours } = this;
    const { display, camera } = this.subject;
    const { ramp } = PRESETS[preset];
    const step = isDraft ? 2 * this.step : this.step;
    mapper.setSampleDistance(step);
    if (ramp) mapper.setBlendModeToComposite();
    else mapper.setBlendModeToMaximumIntensity();
    this.volume.getProperty().setScalarOpacityUnitDistance(0, ramp ? LAYER : step);

    const [black, white] = greysOf(display.scale, greyWindow);
    const faint = show === 'both' ? UNDER_REGIONS[ramp ? 'ramp' : 'brightest'] : 1;
    const strength = faint * (ramp ? opacity ** 2 : opacity);
    opacities.removeAllPoints();
    colours.removeAllPoints();
    for (const [share, density, colour] of ramp ?? ([0, 1].map((end) => [end, end, theme.ink] as const) as never)) {
      const intensity = intensityOf(display.scale, black + share * (white - black));
      opacities.addPoint(intensity, strength * density);
      colours.addRGBPoint(intensity, ...channels(colour));
    }

    // The mapper takes a light's direction to be in the scene, even that of one that moves with the camera.
    for (const name of ['key', 'fill'] as const) this.lights[name].setPosition(...camera.inScene(LIGHTS[name]));
    mapper.removeAllClippingPlanes();
    if (!plane) return;
    this.plane.setNormal(...times(plane.normal, -1));
    this.plane.setOrigin(...times(plane.normal, plane.offset));
    mapper.addClippingPlane(this.plane);
  }
}

function imageOf({ dims, box }: VoxelPlan, values: Float32Array): vtkImageData {
  const image = vtkImageData.newInstance();
  image.setDimensions(...dims);
  image.setOrigin([...box.corner]);
  image.setSpacing(triple((axis) => length(box.edges[axis]) / (dims[axis] - 1)));
  image.setDirection(Float32Array.from(box.edges.flatMap(normalise)));
  const scalars = vtkDataArray.newInstance({ values });
  // The transfer functions have their own range, so finding the true one would be a pass for nothing.
  scalars.setRange({ min: 0, max: 1 }, 0);
  image.getPointData().setScalars(scalars);
  return image;
}
