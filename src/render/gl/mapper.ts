/** Makes our own shaders a vtk.js mapper, whose view node draws in vtk.js's render passes. */
import macro from '@kitware/vtk.js/macros';
import vtkAbstractMapper3D from '@kitware/vtk.js/Rendering/Core/AbstractMapper3D';
// @ts-expect-error vtk.js ships no types for this module.
import { registerOverride } from '@kitware/vtk.js/Rendering/OpenGL/ViewNodeFactory';
import vtkViewNode from '@kitware/vtk.js/Rendering/SceneGraph/ViewNode';

const PASSES = ['zBufferPass', 'opaquePass', 'volumePass'] as const;

/** What a mapper draws in each of vtk.js's passes. */
export type RenderPasses = Partial<Record<(typeof PASSES)[number], () => void>>;

interface Model {
  classHierarchy: string[];
  renderable: { getPasses(): RenderPasses };
}

const CLASS_NAME = 'vtkShaderMapper';

function extendNode(node: object, model: object): void {
  vtkViewNode.extend(node, model);
  (model as Model).classHierarchy.push('vtkOpenGLShaderMapper');
  for (const pass of PASSES)
    Object.assign(node, {
      [pass]: (isBefore: boolean) => isBefore && (model as Model).renderable.getPasses()[pass]?.(),
    });
}

/** `Mapper` is the type that the actor or volume asks for. */
export function shaderMapper<Mapper>(passes: RenderPasses): Mapper {
  registerOverride(CLASS_NAME, macro.newInstance(extendNode, 'vtkOpenGLShaderMapper'));
  const extendMapper = (mapper: object, model: object): void => {
    vtkAbstractMapper3D.extend(mapper, model);
    (model as Model).classHierarchy.push(CLASS_NAME);
    // The scene is the unit sphere.
    Object.assign(mapper, { getPasses: () => passes, getBounds: () => [-1, 1, -1, 1, -1, 1] });
  };
  return macro.newInstance(extendMapper, CLASS_NAME)() as Mapper;
}
