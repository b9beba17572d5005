import macro from '@kitware/vtk.js/macros';
import type vtkProp from '@kitware/vtk.js/Rendering/Core/Prop';
import type vtkRenderWindow from '@kitware/vtk.js/Rendering/Core/RenderWindow';
// @ts-expect-error vtk.js ships no types for this module.
import vtkForwardPass from '@kitware/vtk.js/Rendering/OpenGL/ForwardPass';
import type vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import vtkRenderPass from '@kitware/vtk.js/Rendering/SceneGraph/RenderPass';
import type vtkViewNode from '@kitware/vtk.js/Rendering/SceneGraph/ViewNode';
import { checkShaders } from '../gl/program.ts';

/**
 * The render window's pass. vtk.js's forward pass draws a whole picture at once, and a volume can take too long for
 * that. So this one is given a step at a time: the forward pass for the surfaces, and then the volumes' own passes
 * for one strip after another.
 */
export class PicturePass {
  private readonly forward = vtkForwardPass.newInstance();
  private readonly pass: vtkRenderPass;
  private readonly root: vtkViewNode;
  private step = (): void => {};

  constructor(
    private readonly renderWindow: vtkRenderWindow,
    private readonly view: vtkOpenGLRenderWindow,
  ) {
    const extend = (pass: object, model: object): void => {
      vtkRenderPass.extend(pass, model);
      Object.assign(pass, { traverse: () => this.step(), getZBufferTexture: () => this.forward.getZBufferTexture() });
    };
    this.pass = macro.newInstance(extend, 'vtkPicturePass')() as vtkRenderPass;
    this.root = view as unknown as vtkViewNode;
    view.setRenderPasses([this.pass]);
  }

  /** Has the render window do a step, which is made of the calls below. */
  render(step: () => void): void {
    this.step = step;
    try {
      this.renderWindow.render();
    } finally {
      checkShaders(this.view);
    }
  }

  /** Draws every renderer that is set to draw. `keepsDepth` is for vtk.js's volume mapper, whose rays end there. */
  drawForward(keepsDepth: boolean): void {
    if (keepsDepth) this.forward.requestDepth();
    this.forward.traverse(this.root, this.pass);
  }

  /** Runs passes on one actor or volume, which the forward pass has met before. */
  draw(prop: vtkProp, ...operations: string[]): void {
    for (const operation of operations) {
      this.pass.setCurrentOperation(operation);
      this.root.getViewNodeFor(prop)?.traverse(this.pass);
    }
  }
}
