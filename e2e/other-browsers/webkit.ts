// WebKitGTK's driver takes commands as JSON over HTTP.
import { spawn } from 'node:child_process';
import { expect } from '@playwright/test';
import { findCommand } from '../../scripts/browser.ts';
import { type Command, freePort, type Session } from './tab.ts';

const PATHS: Record<Command, string> = {
  SetWindowRect: 'window/rect',
  Navigate: 'url',
  ExecuteScript: 'execute/sync',
  PerformActions: 'actions',
  TakeScreenshot: 'screenshot',
};

export async function startWebKit(): Promise<Session> {
  const port = await freePort();
  const driver = spawn(findCommand('WebKitWebDriver'), [`--port=${port}`], { stdio: 'ignore' });
  const ask = async (path: string, body?: object, method = body ? 'POST' : 'GET') => {
    const response = await fetch(`http://127.0.0.1:${port}/${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit, ${path}: ${value.error}: ${value.message}`);
    return value;
  };
  try {
    await expect(() => ask('status')).toPass({ timeout: 60_000 });
    const session = `session/${(await ask('session', { capabilities: {} })).sessionId}`;
    return {
      send: (command, parameters) => ask(`${session}/${PATHS[command]}`, parameters),
      close: () => ask(session, undefined, 'DELETE').finally(() => driver.kill()),
    };
  } catch (error) {
    driver.kill();
    throw error;
  }
}
