// The entry point of the engine's workers. scripts/build-engine.ts bundles it into a string.
import { serve } from '../engine/serve.ts';
import { PASSES } from './whole/passes.ts';

serve(PASSES);
