import { PROJECT_EXTENSION, PROJECT_FORMAT, type Project, parseProject } from '../../pipeline/project.ts';
import type { GivenFile } from '../session/types.ts';

/** Parts a project file, known by its content or its name, from the data given with it. */
export async function findProject(given: GivenFile[]): Promise<{ project?: Project; files: GivenFile[] }> {
  const files: GivenFile[] = [];
  let project: Project | undefined;
  for (const file of given) {
    const name = file.name.toLowerCase();
    const mayBe = given.length <= 2 || name.endsWith('.json');
    if (name.endsWith(PROJECT_EXTENSION) || (mayBe && (await opening(file)).includes(`"${PROJECT_FORMAT}"`)))
      project = parseProject(file.name, await file.blob.text());
    else files.push(file);
  }
  return { project, files };
}

const opening = ({ blob }: GivenFile): Promise<string> => blob.slice(0, 256).text();
