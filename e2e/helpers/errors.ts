import type { BrowserContext } from '@playwright/test';

/** Chromium reports a GL error as a mere warning, in WebGL's words or the driver's. Giving up a context is no error. */
const GL_ERROR = /WebGL: (?!CONTEXT_LOST)|GL_INVALID|GL_OUT_OF_MEMORY|GL ERROR|RENDER WARNING/;

/** The uncaught errors, console errors and GL errors of every page and worker of a browser context. */
export class ErrorLog {
  private readonly messages: string[] = [];
  private readonly allowed: RegExp[] = [];

  watch(context: BrowserContext): void {
    context.on('weberror', (thrown) => this.messages.push(`Uncaught ${thrown.error().stack || thrown.error()}`));
    context.on('console', (message) => {
      if (['error', 'assert'].includes(message.type()) || GL_ERROR.test(message.text()))
        this.messages.push(`${message.text()} (${message.location().url})`);
    });
  }

  /** For a fault that the test brings about itself, such as a link to nothing. */
  allow(message: RegExp): void {
    this.allowed.push(message);
  }

  unexpected(): string[] {
    return this.messages.filter((message) => !this.allowed.some((allowed) => allowed.test(message)));
  }
}
